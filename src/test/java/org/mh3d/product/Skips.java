package org.mh3d.product;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.File;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.stream.Stream;
import org.junit.jupiter.api.Assumptions;

/** Tests that need more than a JDK are skipped without it, unless MH3D_NO_SKIPS is set. */
final class Skips {
  private Skips() {}

  static void unless(boolean available, String need) {
    if (!available) {
      assertThat(System.getenv("MH3D_NO_SKIPS"))
          .as("This test needs " + need + ", and MH3D_NO_SKIPS is set")
          .isNull();
      System.err.println("Skipped: this test needs " + need + ".");
      Assumptions.abort("Needs " + need);
    }
  }

  static void unlessOnPath(String program) {
    unless(
        Stream.of(System.getenv("PATH").split(File.pathSeparator))
            .anyMatch(folder -> Files.isExecutable(Path.of(folder, program))),
        program);
  }
}
