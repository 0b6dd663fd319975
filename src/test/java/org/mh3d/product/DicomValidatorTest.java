package org.mh3d.product;

import static org.assertj.core.api.Assertions.assertThat;

import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.mh3d.Cli;

/** Our DICOM, as David Clunie's dciodvfy judges it against the standard. */
class DicomValidatorTest {
  @Test
  void dciodvfyFindsNoErrorInAnExport(@TempDir Path folder) throws Exception {
    Skips.unlessOnPath("dciodvfy");
    Cli.ok("export", "image=test-data/formats/iron-1.tif", "format=dicom", "output=" + folder);
    List<Path> slices;
    try (Stream<Path> files = Files.list(folder)) {
      slices = files.toList();
    }
    assertThat(slices).isNotEmpty();
    for (Path slice : slices) {
      Process check =
          new ProcessBuilder("dciodvfy", slice.toString()).redirectErrorStream(true).start();
      String verdict = new String(check.getInputStream().readAllBytes(), StandardCharsets.UTF_8);
      assertThat(verdict).contains("PETImage").doesNotContain("Error");
      assertThat(check.waitFor()).as(verdict).isZero();
    }
  }
}
