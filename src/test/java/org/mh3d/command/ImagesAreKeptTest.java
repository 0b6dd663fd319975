package org.mh3d.command;

import static org.assertj.core.api.Assertions.assertThat;

import ij.ImagePlus;
import ij.io.FileSaver;
import ij.process.ByteProcessor;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.mh3d.Cli;
import org.mh3d.io.image.ImageFiles;
import org.mh3d.io.medical.MedicalFiles;
import org.mh3d.io.medical.NiftiWriter;

/** No output replaces a CT or a label map. */
class ImagesAreKeptTest {
  private static final Path KEPT = Path.of("test-data", "formats");
  private static final Path IRON = KEPT.resolve("iron-1.tif");
  private static final Path NIFTI = KEPT.resolve("iron-1.nii.gz");

  @TempDir Path folder;

  private static String[] overlayOnto(Path output) {
    return new String[] {
      "overlay", "image=" + IRON, "anatomy=" + NIFTI, "landmarks=none", "output=" + output
    };
  }

  private Path savedByImageJ(ImagePlus image, String name) {
    new FileSaver(image).saveAsTiff(folder.resolve(name).toString());
    return folder.resolve(name);
  }

  @Test
  void anotherProgramsImageIsKept() throws IOException {
    Path ct = folder.resolve("ct.nii.gz");
    NiftiWriter.write(MedicalFiles.read(NIFTI).orElseThrow(), "a CT", ct, true);
    // A mask that was drawn on a result has its record.
    ImagePlus mask = new ImagePlus("mask", new ByteProcessor(2, 2));
    mask.setProperty("Info", ImageFiles.record(IRON).text());
    for (Path file :
        List.of(
            ct,
            savedByImageJ(mask, "mask.tif"),
            Files.copy(KEPT.resolve("iron-1-dicom/mh3d-00001.dcm"), folder.resolve("IM1")),
            Files.writeString(folder.resolve("header"), "NRRD0004\ndata file: a.raw\n"))) {
      byte[] before = Files.readAllBytes(file);
      assertThat(Cli.refused(overlayOnto(file))).contains("an image that MH3D did not write");
      assertThat(file).hasBinaryContent(before);
    }
    assertThat(Cli.refused("export", "image=" + IRON, "output=" + ct)).contains("did not write");
  }

  @Test
  void anEmptyFileAndOurOwnOutputAreReplaced() throws IOException {
    for (Path file :
        List.of(
            Files.createFile(folder.resolve("empty.nii")),
            Files.copy(NIFTI, folder.resolve("own.nii.gz")),
            Files.copy(KEPT.resolve("iron-1.mdf"), folder.resolve("own")),
            Files.write(folder.resolve("cut.tif"), Arrays.copyOf(Files.readAllBytes(IRON), 99)),
            savedByImageJ(ImageFiles.open(IRON).orElseThrow(), "again.tif"))) {
      Cli.ok(overlayOnto(file));
      assertThat(ImageFiles.record(file).get("anatomy")).contains("iron-1.nii.gz");
    }
  }
}
