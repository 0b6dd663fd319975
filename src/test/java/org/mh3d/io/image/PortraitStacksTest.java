package org.mh3d.io.image;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.withinPercentage;

import ij.ImagePlus;
import ij.process.StackConverter;
import org.junit.jupiter.api.Test;
import org.mh3d.base.Planes;
import org.mh3d.io.Samples;
import org.mh3d.portrait.Portraits;

/** Edits with ImageJ's own tools. */
class PortraitStacksTest {
  private final ImagePlus image =
      ImagePluses.from(
          PortraitStacks.of("p", Samples.portraits(), ImageRecord.of(PortraitStacks.CONTENT)));

  private static Portraits read(ImagePlus edited) {
    return new PortraitStacks(edited).portraits();
  }

  private ImagePlus subset(String channels, String slices) {
    ImagePlus part = ij.plugin.SubHyperstackMaker.makeSubhyperstack(image, channels, slices, "1");
    part.setProperty("Info", image.getInfoProperty());
    return part;
  }

  @Test
  void untouchedPortraitsComeBackAsTheyWere() {
    assertThat(read(image))
        .usingRecursiveComparison()
        .ignoringFields("name")
        .isEqualTo(Samples.portraits());
  }

  @Test
  void aHarmonicWhoseChannelsWereDeletedIsGone() {
    Portraits edited = read(subset("2,4", "1-4"));
    assertThat(edited.harmonics()).containsExactly(3);
    assertThat(edited.channels().get(0).inPhase().get(1, 2, 3)).isEqualTo(3321);
  }

  @Test
  void aDeletedSlabIsMissingAndTheOthersKeepTheirPlaces() {
    Portraits edited = read(subset("1-4", "2,4"));
    assertThat(edited.grid().z()).containsExactly(0, 4, 11);
    Planes second = edited.channels().get(0).inPhase();
    assertThat(new float[] {second.get(0, 0, 0), second.get(0, 0, 1), second.get(0, 0, 2)})
        .containsExactly(2100, Float.NaN, 2300);
  }

  @Test
  void croppedPortraitsKeepTheirPlaceInTheScanner() {
    image.setRoi(1, 2, 3, 2);
    Portraits edited = read(new ij.plugin.Duplicator().run(image, 1, 4, 1, 4, 1, 1));
    assertThat(edited.grid().x()).containsExactly(-2, 0, 2);
    assertThat(edited.grid().y()).containsExactly(6, 7.5);
    assertThat(edited.channels().get(0).inPhase().get(0, 0, 0)).isEqualTo(2021);
  }

  @Test
  void theNoiseOfMultipliedPortraitsFollowsThemThroughACrop() {
    for (int plane = 1; plane <= image.getStackSize(); plane++) {
      image.getStack().getProcessor(plane).multiply(0.001);
    }
    image.setRoi(1, 1, 3, 3);
    Portraits edited = read(new ij.plugin.Duplicator().run(image, 1, 4, 2, 4, 1, 1));
    assertThat(edited.channels().get(1).noiseVolts())
        .isPositive()
        .isCloseTo(
            0.001 * Samples.portraits().channels().get(1).noiseVolts(), withinPercentage(0.01));
    assertThat(edited.warnings()).last().asString().contains("(h2, h3) was multiplied by 0.001");
  }

  @Test
  void portraitsThatLostTheirScaleOrLabelsAreRefused() {
    ImagePlus unlabelled = subset("1-4", "1-4");
    unlabelled.getStack().setSliceLabel("other", 3);
    assertThatThrownBy(() -> read(unlabelled)).hasMessageContaining("Plane 3");
    new StackConverter(image).convertToGray16();
    assertThatThrownBy(() -> read(image)).hasMessageContaining("16 bits");
  }
}
