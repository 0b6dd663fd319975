package org.mh3d.io.image;

import static org.assertj.core.api.Assertions.assertThat;

import ij.ImagePlus;
import ij.ImageStack;
import java.io.IOException;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.mh3d.Lab;
import org.mh3d.Turning;
import org.mh3d.base.Axis;
import org.mh3d.portrait.AngleView;
import org.mh3d.portrait.Portraits;

class TurningPortraitsTest {
  private static final Portraits BUILT =
      Lab.portraits(
          Turning.SCANNER.drive(12, Axis.X, Axis.Z).angles(Axis.Z, 0, 62.5, -50).noise(1e-6, 1),
          Turning.DOT);

  @TempDir Path folder;

  private ImagePlus saved() throws IOException {
    Path file = folder.resolve("portraits.tif");
    TiffWriter.write(
        PortraitStacks.of("portraits", BUILT, ImageRecord.of(PortraitStacks.CONTENT)), file);
    return ImageFiles.open(file).orElseThrow();
  }

  @Test
  void anglesAreFramesAndReopenWhole() throws IOException {
    ImagePlus image = saved();
    assertThat(List.of(image.getNChannels(), image.getNSlices(), image.getNFrames()))
        .containsExactly(16, 1, 3);
    assertThat(ImagePluses.label(image, image.getStackIndex(6, 1, 2)))
        .contains("h3 drive z at 62.5° in-phase");
    Comparator<float[]> withNaN = Arrays::compare;
    assertThat(new PortraitStacks(image).portraits())
        .usingRecursiveComparison()
        .withComparatorForType(withNaN, float[].class)
        .ignoringFields("name")
        .isEqualTo(BUILT);
  }

  @Test
  void aDeletedFrameIsAMissingAngle() throws IOException {
    ImagePlus image = saved();
    ImageStack stack = image.getStack();
    for (int plane = 0; plane < 16; plane++) {
      stack.deleteSlice(17);
    }
    image.setStack(stack, 16, 1, 2);
    List<AngleView> views = AngleView.each(new PortraitStacks(image).portraits());
    assertThat(views).extracting(view -> view.turn().degrees()).containsExactly(0.0, -50.0);
    Turning.assertSame(views.get(1).portraits(), AngleView.each(BUILT).get(2).portraits(), 1e-9);
  }
}
