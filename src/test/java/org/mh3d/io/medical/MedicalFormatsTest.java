package org.mh3d.io.medical;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;

import ij.ImagePlus;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Objects;
import java.util.zip.ZipEntry;
import java.util.zip.ZipInputStream;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.mh3d.Cli;
import org.mh3d.base.BadInputException;
import org.mh3d.base.Shape;
import org.mh3d.base.Vec3;
import org.mh3d.io.Forms;
import org.mh3d.io.Samples;
import org.mh3d.io.image.CoilMaps;
import org.mh3d.io.image.Hyperstack;
import org.mh3d.io.image.ImageFiles;
import org.mh3d.io.image.ImagePluses;
import org.mh3d.io.image.Placement;

/** Reads what make_medical.py wrote with nibabel and pydicom. */
class MedicalFormatsTest {
  @TempDir static Path folder;

  @BeforeAll
  static void unpack() throws IOException {
    try (ZipInputStream zip =
        new ZipInputStream(
            Objects.requireNonNull(Forms.class.getResourceAsStream("medical.zip")))) {
      for (ZipEntry entry = zip.getNextEntry(); entry != null; entry = zip.getNextEntry()) {
        Path file = folder.resolve(entry.getName());
        Files.createDirectories(file.getParent());
        Files.write(file, zip.readAllBytes());
      }
    }
  }

  private static ImagePlus open(String name) {
    return ImageFiles.open(folder.resolve(name)).orElseThrow();
  }

  /** Each voxel holds x + 2y + 3z of its own centre in RAS, and 100 more in each frame. */
  private static void assertHolds(ImagePlus shown, int frames) {
    Hyperstack image = ImagePluses.read(shown);
    assertThat(image.grid().shape()).isEqualTo(new Shape(5, 4, 3));
    assertThat(image.frames()).isEqualTo(frames);
    for (int i = 0; i < 60 * frames; i++) {
      Vec3 ras = Placement.of(shown).toRas().apply(image.grid().at(i % 5, i / 5 % 4, i / 20 % 3));
      assertThat((double) image.volume(i / 60).values().flat()[i % 60])
          .isCloseTo(ras.dot(new Vec3(1, 2, 3)) + 100 * (i / 60), within(0.02));
    }
  }

  @ParameterizedTest
  @CsvSource({
    "same/sform.nii,1,RAS",
    "same/qform.nii,1,RAS",
    "same/scaled-big-endian.nii,1,RAS",
    "same/microns.nii,1,RAS",
    "same/sheared.nii,1,RAS",
    "same/version-2.nii,1,RAS",
    "frames/series.nii,2,RAS",
    "same/explicit,1,LPS",
    "same/explicit/11,1,LPS",
    "same/implicit,1,LPS",
    "same/big-endian,1,LPS",
    "same/deflated,1,LPS",
    "same/tilted,1,LPS",
    "same/enhanced.dcm,1,LPS",
    "frames/series,2,LPS",
    "refused/two-series/b/10,1,LPS"
  })
  void everyFormHasEachValueInItsPlace(String name, int frames, Coordinates coordinates) {
    assertHolds(open(name), frames);
    assertThat(Placement.of(open(name)).coordinates()).isEqualTo(coordinates);
  }

  @ParameterizedTest
  @CsvSource({
    "complex.nii,complex numbers",
    "cut.nii,truncated",
    "cut,truncated",
    "jpeg-2000,JPEG 2000",
    "two-series,holds 2 series",
    "gap,unevenly spaced"
  })
  void whatCannotBeReadIsRefusedByName(String name, String cause) {
    assertThatThrownBy(() -> open("refused/" + name))
        .isInstanceOf(BadInputException.class)
        .hasMessageContaining(cause);
  }

  @ParameterizedTest
  @CsvSource({"frames/series.nii,2", "same/tilted,1"})
  void anExportKeepsEachValueInItsPlace(String name, int frames) {
    String image = "image=" + folder.resolve(name);
    Cli.ok("export", image, "output=" + folder.resolve("out.nii.gz"));
    assertHolds(open("out.nii.gz"), frames);
    Cli.ok("export", image, "format=dicom", "output=" + folder.resolve("out"));
    assertHolds(open("out"), frames);
  }

  @Test
  void theQformOfAnExportSaysWhatItsSformDoes() throws IOException {
    Path file = folder.resolve("both.nii");
    Cli.ok("export", "image=" + folder.resolve("same/sform.nii"), "output=" + file);
    byte[] bytes = Files.readAllBytes(file);
    int sformCode = 254;
    bytes[sformCode] = 0;
    Files.write(file, bytes);
    assertHolds(open("both.nii"), 1);
  }

  @Test
  void anExportReplacesNoOtherSeries() {
    assertThat(
            Cli.refused(
                "export",
                "image=" + folder.resolve("same/sform.nii"),
                "format=dicom",
                "output=" + folder.resolve("same/tilted")))
        .contains("holds other files");
    assertHolds(open("same/tilted"), 1);
  }

  @Test
  void aTurnedImageIsNoCoilMap() {
    assertThatThrownBy(() -> CoilMaps.read(open("same/sform.nii"), Samples.SCANNER))
        .hasMessageContaining("turned");
  }
}
