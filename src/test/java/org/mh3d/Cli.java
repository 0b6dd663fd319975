package org.mh3d;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.ByteArrayOutputStream;
import java.io.PrintStream;
import java.nio.charset.StandardCharsets;
import java.util.List;
import org.mh3d.cli.Main;

/** One run of the command line, within this process. */
public record Cli(int status, String out, String err) {
  public static Cli run(String... words) {
    ByteArrayOutputStream out = new ByteArrayOutputStream();
    ByteArrayOutputStream err = new ByteArrayOutputStream();
    int status =
        Main.run(
            List.of(words),
            new PrintStream(out, true, StandardCharsets.UTF_8),
            new PrintStream(err, true, StandardCharsets.UTF_8),
            false);
    return new Cli(
        status, out.toString(StandardCharsets.UTF_8), err.toString(StandardCharsets.UTF_8));
  }

  /** Runs a command that must succeed. */
  public static Cli ok(String... words) {
    Cli run = run(words);
    assertThat(run.status).as(run.err).isZero();
    return run;
  }

  /** Runs a command that must be refused as bad input, and gives the message. */
  public static String refused(String... words) {
    Cli run = run(words);
    assertThat(run.status).as(run.out + run.err).isEqualTo(2);
    assertThat(run.err).doesNotContain("\tat ");
    return run.err;
  }
}
