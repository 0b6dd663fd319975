package org.mh3d.io.image;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import ij.ImagePlus;
import ij.process.LUT;
import java.awt.Color;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.mh3d.base.ColourScale;
import org.mh3d.base.Grid;
import org.mh3d.base.GridAxis;
import org.mh3d.base.Vec3;
import org.mh3d.base.Volume;

class ColourBarTest {
  private static final ColourScale SCALE = new ColourScale(2, 99, 500);
  private static final float[] VALUES = {0, 0.02f, 0.1f, 0.3f, 0.7f, 1.5f, 500};

  private static Hyperstack iron() {
    Volume iron =
        Volume.zeros(
            new Grid(
                new GridAxis(0, 2, VALUES.length), new GridAxis(0, 2, 2), new GridAxis(0, 1, 2)));
    System.arraycopy(VALUES, 0, iron.values().data()[0], 0, VALUES.length);
    return Hyperstack.of("iron", iron, Hyperstack.MICROGRAMS, ImageRecord.of("iron"));
  }

  private static ColourBar bar(ImagePlus image) {
    return ((LiveColourBar) image.getOverlay().get(0)).on(image).orElseThrow();
  }

  private static List<String> labels(ImagePlus image) {
    return bar(image).ticks(0.15).stream().map(ColourBar.Tick::label).toList();
  }

  private static void assertTrue(ImagePlus image) {
    ColourBar bar = bar(image);
    for (int x = 0; x < VALUES.length - 1; x++) {
      assertThat(bar.colour().applyAsInt(Math.max(bar.low(), VALUES[x])))
          .isEqualTo(image.getProcessor().getBufferedImage().getRGB(x, 0));
    }
    for (ColourBar.Tick tick : bar.ticks(0.15)) {
      assertThat(Double.parseDouble(tick.label().replace("≥", "")))
          .isCloseTo(bar.low() + bar.scale().value(tick.level()), within(1e-6));
    }
  }

  @Test
  void theBarHasTheImagesColoursUnderAnyContrastAndTable() {
    ImagePlus image = ImagePluses.from(iron(), SCALE);
    LiveColourBar.addTo(image, SCALE);
    assertTrue(image);
    assertThat(labels(image)).containsExactlyInAnyOrder("0", "0.1", "0.03", "0.3", "≥ 2");
    image.setDisplayRange(0.05, 0.8);
    assertTrue(image);
    assertThat(labels(image)).contains("0.05", "≥ 0.8");
    image.getProcessor().setColorModel(LUT.createLutFromColor(Color.GREEN));
    image.setDisplayRange(0, 600);
    assertTrue(image);
    assertThat(labels(image)).contains("600");
  }

  @Test
  void anOverlaysBarIsInConcentrationAndFollowsOnlyTheIronsChannel() {
    Hyperstack iron = iron();
    ImagePlus view =
        FusedView.of(
            Anatomy.of(ImagePluses.from(iron.withRecord(ImageRecord.NONE))),
            iron,
            SCALE,
            List.of(Vec3.ZERO));
    assertThat(view.getDisplayRangeMax()).isEqualTo(2 * 4);
    assertThat(labels(view)).contains("≥ 2");
    view.setDisplayRange(0, 20);
    view.setC(1);
    view.setDisplayRange(-1000, 1000);
    assertThat(labels(view)).contains("0", "≥ 5");
  }
}
