package org.mh3d.command.option;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import net.jqwik.api.Arbitraries;
import net.jqwik.api.Arbitrary;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.Provide;
import org.junit.jupiter.api.Test;
import org.mh3d.base.BadInputException;

class MacroStringTest {
  private static List<Argument> parse(String text) {
    return MacroString.parse(text, name -> "value of " + name);
  }

  @Test
  void bracketsQuotesFlagsAndVariablesAreRead() {
    assertThat(
            parse(
                "scan=[a b [1].mdf]  log_scale coil='it''s ]' lambda=&weight\nflip= output=C:\\x.tif "))
        .containsExactly(
            new Argument("scan", "a b [1].mdf"),
            new Argument("log_scale", null),
            new Argument("coil", "it's ]"),
            new Argument("lambda", "value of weight"),
            new Argument("flip", ""),
            new Argument("output", "C:\\x.tif"));
  }

  @Test
  void aKeyInsideAPathIsNoOption() {
    assertThat(parse("scan=[/data/ lambda=3/a.mdf]"))
        .containsExactly(new Argument("scan", "/data/ lambda=3/a.mdf"));
  }

  @Test
  void anOpenBracketIsRefusedByName() {
    assertThatThrownBy(() -> parse("scan=[a.mdf calibration=[b.mdf]"))
        .isInstanceOf(BadInputException.class)
        .hasMessageContaining("scan");
  }

  @Provide
  Arbitrary<String> awkward() {
    return Arbitraries.strings().withChars("[]'\"&= \\\n\taµ,.").ofMaxLength(12);
  }

  @Property(seed = "1")
  void anyValueStaysOneValue(@ForAll("awkward") String first, @ForAll("awkward") String second) {
    assertThat(parse(MacroString.format(new TreeMap<>(Map.of("a", first, "b", second)))))
        .containsExactly(new Argument("a", first), new Argument("b", second));
  }
}
