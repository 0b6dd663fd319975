package org.mh3d.command.option;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.util.List;
import java.util.stream.Stream;
import net.jqwik.api.Arbitraries;
import net.jqwik.api.Arbitrary;
import net.jqwik.api.Combinators;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.Provide;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;
import org.mh3d.Cli;
import org.mh3d.base.BadInputException;
import org.mh3d.command.Commands;

class OptionsTest {
  private static Options given(String... words) {
    Options options = Commands.named("reconstruct").options();
    options.apply(Stream.of(words).map(Argument::of).toList());
    return options;
  }

  private static String value(String name, String word) {
    Options options = given(word);
    return options.text(options.find(name).orElseThrow());
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      value = {
        "pixel_size | --Pixel-Size=1.50 | 1.5", "lambda | lambda=1E−8 | 1.0E-8",
            "lambda | lambda=Auto | ''", "harmonics | harmonics=auto | ''",
        "solver | solver=APGD | apgd", "iterations | iterations=5e2 | 500",
            "log_scale | log_scale | true", "log_scale | log_scale=no | false"
      })
  void optionsAreReadAsPeopleTypeThem(String name, String word, String expected) {
    assertThat(value(name, word)).isEqualTo(expected);
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      value = {
        "lambda=abc | give a number",
        "pixel_size=1,5 | decimal point",
        "pixel_size=2mm | no unit",
        "pixel_size=2d | no unit",
        "pixel_size=0 | above 0",
        "lambda=NaN | give a number",
        "lambda=1e999 | give a number",
        "lambda=-1 | at least 0",
        "iterations=2.5 | whole number",
        "solver=quick | fast, apgd",
        "lamda=1 | Did you mean lambda?",
        "lambda | has no value",
        "log_scale=maybe | true or false"
      })
  void aBadValueIsRefusedWithItsCure(String word, String cure) {
    assertThatThrownBy(() -> given(word))
        .isInstanceOf(BadInputException.class)
        .hasMessageContaining(cure);
  }

  @Test
  void anOptionGivenTwiceIsRefused() {
    assertThatThrownBy(() -> given("lambda=1", "lambda=2")).hasMessageContaining("twice");
  }

  @ParameterizedTest
  @ValueSource(strings = {"2-4", "2,3,4", "4 3 2", "2 - 4", "2–4", "2, 3-4, 3"})
  void aListOfHarmonicsMayBeTypedInManyWays(String typed) {
    assertThat(Values.integers("harmonics", typed, 2)).containsExactly(2, 3, 4);
  }

  @Test
  void aGradientWithDecimalCommasIsNotMisread() {
    assertThatThrownBy(() -> Values.vector("gradient", "0,5, 0,5, -1"))
        .hasMessageContaining("decimal points");
  }

  @Provide
  Arbitrary<List<String>> commandLines() {
    Arbitrary<String> values =
        Arbitraries.oneOf(
            Arbitraries.strings().withChars("0123456789-+.,e xyz[]'~/\\\0µ−*{").ofMaxLength(8),
            Arbitraries.of(
                "auto",
                "each",
                "1e308",
                "-0",
                "2147483648",
                "1-999999999",
                "selection",
                "pom.xml",
                "docs",
                ",",
                "-"));
    return Arbitraries.of(Commands.all())
        .flatMap(
            command -> {
              Arbitrary<String> names =
                  Arbitraries.of(command.options().all())
                      .filter(option -> !option.has(Style.SAVE) && !option.name().equals("output"))
                      .map(Option::name);
              return Combinators.combine(names, values)
                  .as((name, value) -> name + "=" + value)
                  .list()
                  .ofMaxSize(3)
                  .map(
                      words ->
                          Stream.concat(
                                  Stream.of(command.name(), "output=pom.xml/nowhere"),
                                  words.stream())
                              .toList());
            });
  }

  /** The output cannot be written, so no work follows the checks of the options. */
  @Property(seed = "2", tries = 600)
  void damagedOptionsAreRefusedWithNoStackTrace(@ForAll("commandLines") List<String> words) {
    Cli.refused(words.toArray(String[]::new));
  }
}
