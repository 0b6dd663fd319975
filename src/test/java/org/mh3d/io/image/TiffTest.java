package org.mh3d.io.image;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.catchThrowable;
import static org.assertj.core.api.Assertions.within;

import ij.CompositeImage;
import ij.ImagePlus;
import ij.io.FileSaver;
import ij.io.Opener;
import ij.io.TiffDecoder;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.constraints.IntRange;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.mh3d.base.BadInputException;
import org.mh3d.base.GridAxis;
import org.mh3d.io.Samples;

class TiffTest {
  @TempDir static Path folder;

  private static Path saved(Hyperstack image, Path file) throws IOException {
    TiffWriter.write(image, file);
    return file;
  }

  @Test
  void imageJPutsEachVoxelAtItsPlaceInTheScanner() throws IOException {
    ImagePlus image =
        new Opener().openImage(saved(Samples.iron(), folder.resolve("µ [1].tif")).toString());
    ij.measure.Calibration scale = image.getCalibration();
    assertThat(image.getDimensions()).containsExactly(5, 4, 1, 3, 1);
    assertThat(image.getStack().getVoxel(4, 1, 2)).isEqualTo(214);
    assertThat(new double[] {scale.getX(3), scale.getY(1), scale.getZ(2)})
        .containsExactly(new double[] {-6, 13, -0.1}, within(1e-6));
    assertThat(scale.getUnit() + " " + scale.getValueUnit()).isEqualTo("mm µg");
    assertThat(image.getDisplayRangeMax()).isEqualTo(234);
  }

  @Test
  void aFileNameCannotForgeALineOfTheRecord() throws IOException {
    ImageRecord record = ImageFiles.record(saved(Samples.iron(), folder.resolve("record.tif")));
    assertThat(record.get("scan")).contains("a\nmesh = µ%0A.mdf");
    assertThat(record.get("mesh")).isEmpty();
  }

  @Test
  void theGridIsExactAfterImageJHasSavedIt() {
    String path = folder.resolve("resaved.tif").toString();
    new FileSaver(ImagePluses.from(Samples.iron())).saveAsTiff(path);
    GridAxis columns = ImagePluses.read(ImageFiles.open(Path.of(path)).orElseThrow()).columns();
    assertThat(columns.stepMm()).isEqualTo(1.0 / 3);
    assertThat(columns.firstMm()).isCloseTo(-7, within(1e-12));
  }

  @Test
  void aResultOpensOnItsBrightestSlice() {
    assertThat(ImagePluses.from(Samples.iron()).getSlice()).isEqualTo(3);
  }

  @Test
  void eachPortraitOpensWithZeroInTheMiddleOfItsOwnRange() throws IOException {
    Hyperstack stack =
        PortraitStacks.of("p", Samples.portraits(), ImageRecord.of(PortraitStacks.CONTENT));
    CompositeImage image =
        (CompositeImage)
            ImageFiles.open(saved(stack, folder.resolve("portraits.tif"))).orElseThrow();
    assertThat(image.getLuts())
        .extracting(lut -> lut.max)
        .containsExactly(2334.0, 3334.0, 2000.0, 3000.0);
    assertThat(image.getLuts())
        .allSatisfy(
            lut -> {
              assertThat(lut.min / lut.max).isCloseTo(-1, within(0.01));
              assertThat(lut.getRGB(128) & 0xffffff).isZero();
            });
  }

  @Property(seed = "5", tries = 400)
  void aDamagedTiffIsReadOrRefused(
      @ForAll @IntRange(max = 99_999) int place, @ForAll byte value, @ForAll boolean cut)
      throws IOException {
    Path file =
        saved(
            PortraitStacks.of("p", Samples.portraits(), ImageRecord.of(PortraitStacks.CONTENT)),
            Files.createTempFile("mh3d", ".tif"));
    try {
      byte[] bytes = Files.readAllBytes(file);
      bytes[place % bytes.length] = value;
      Files.write(file, cut ? Arrays.copyOf(bytes, place % bytes.length) : bytes);
      Throwable thrown =
          catchThrowable(
              () ->
                  ImageFiles.open(file)
                      .filter(image -> ImagePluses.record(image).holds(PortraitStacks.CONTENT))
                      .map(image -> new PortraitStacks(image).portraits()));
      if (thrown != null) {
        assertThat(thrown).isInstanceOf(BadInputException.class);
      }
    } finally {
      Files.delete(file);
    }
  }

  @Test
  void aTiffWithoutItsLastPixelsIsRefused() throws IOException {
    Path file = folder.resolve("cut.tif");
    new FileSaver(ImagePluses.from(Samples.iron())).saveAsTiff(file.toString());
    long pixelsAt = new TiffDecoder("", file.toString()).getTiffInfo()[0].getOffset();
    Files.write(file, Arrays.copyOf(Files.readAllBytes(file), (int) pixelsAt + 200));
    assertThatThrownBy(() -> ImageFiles.open(file)).hasMessageContaining("truncated");
  }
}
