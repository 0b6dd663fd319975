package org.mh3d.imagej;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.mh3d.base.BadInputException;
import org.mh3d.command.Commands;
import org.mh3d.command.support.Mh3dCommand;
import org.scijava.parse.DefaultParseService;

class CheckedRunArgumentTest {
  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      quoteCharacter = '"',
      textBlock =
          """
          scan='a.mdf',lamda=1          | has no option "lamda"
          scan='a.mdf',pixel_size=2     | camel case
          scan='a.mdf',pixelSize='abc'  | give a number
          scan='a.mdf',iterations=1.5   | whole number
          lambda=1                      | scan is missing
          scan=[a b.mdf                 | cannot be read
          """)
  void whatSciJavaWouldPassOverIsRefused(String options, String cause) {
    assertThatThrownBy(
            () ->
                CheckedRunArgument.check(
                    Commands.named("reconstruct"), options, new DefaultParseService()))
        .isInstanceOf(BadInputException.class)
        .hasMessageContaining(cause);
  }

  @Test
  void rightOptionsPass() {
    Mh3dCommand command = Commands.named("reconstruct");
    CheckedRunArgument.check(
        command,
        "scan='a b.mdf',lambda=1e-6,iterations=5,logScale=true,harmonics='2,3'",
        new DefaultParseService());
    assertThat(command.options().isGiven("log_scale")).isTrue();
  }
}
