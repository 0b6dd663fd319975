package org.mh3d.report;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.withinPercentage;

import ij.ImagePlus;
import java.awt.Color;
import java.awt.image.BufferedImage;
import java.util.List;
import java.util.Optional;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import org.mh3d.base.ColourScale;
import org.mh3d.base.Contrast;
import org.mh3d.base.Grid;
import org.mh3d.base.GridAxis;
import org.mh3d.base.Vec3;
import org.mh3d.base.Volume;
import org.mh3d.io.image.CheckedIron;
import org.mh3d.io.image.Hyperstack;
import org.mh3d.io.image.ImagePluses;
import org.mh3d.io.image.ImageRecord;
import org.mh3d.measure.Interval;

class SourceColoursTest {
  private static final Grid GRID = Grid.of(axis -> new GridAxis(0, 1, 31));
  private static final float LIVER = 0.1f;
  private static final float BODY = LIVER / 50;

  private static Hyperstack image(Volume iron) {
    return Hyperstack.of("iron", iron, Hyperstack.MICROGRAMS, ImageRecord.of("iron"));
  }

  private static Volume points(float... ug) {
    Volume iron = Volume.zeros(GRID);
    IntStream.range(0, ug.length).forEach(i -> iron.values().set(3 + 10 * i, 3, 3, ug[i]));
    return iron;
  }

  /** A liver about (15, 15, 15), in a faint body. */
  private static Volume inBody(Volume iron) {
    for (int i = 0; i < GRID.shape().voxels(); i++) {
      double mm = GRID.at(i % 31, i / 31 % 31, i / 31 / 31).minus(new Vec3(15, 15, 15)).length();
      iron.values().add(i, mm < 7 ? LIVER : mm < 14 ? BODY : 0);
    }
    return iron;
  }

  @Test
  void similarSourcesGetALinearScaleUpToThePeak() {
    assertThat(SourceColours.of(image(points(200, 100, 50)))).isEqualTo(ColourScale.linear(200));
    assertThat(SourceColours.of(image(points()))).isEqualTo(ColourScale.linear(1));
  }

  @ParameterizedTest
  @ValueSource(floats = {50, 10, 2.5f})
  void aFaintPointShowsInImageJBesideABrightOne(float faint) {
    Hyperstack image = image(points(1000, faint));
    ColourScale scale = SourceColours.of(image);
    assertThat(scale.level(faint)).isBetween(Contrast.VISIBLE, 0.4);
    BufferedImage window = ImagePluses.from(image, scale).getBufferedImage();
    assertThat(new Color(window.getRGB(13, 3)).getRed()).isBetween(70, 150);
    assertThat(new Color(window.getRGB(3, 3)).getRed()).isGreaterThan(240);
  }

  @ParameterizedTest
  @ValueSource(floats = {100, 10_000})
  void aLiverAndItsBodyShowBesideAMarkerOrWithAHotVoxel(float times) {
    Volume hot = inBody(points());
    hot.values().set(15, 15, 15, times * LIVER);
    for (Volume iron : List.of(inBody(points(times * LIVER)), hot)) {
      ColourScale scale = SourceColours.of(image(iron));
      assertThat(scale.level(LIVER)).isBetween(0.5, 0.9);
      assertThat(scale.level(BODY)).isBetween(0.1, 0.2);
      assertThat(scale.level(times * LIVER)).isEqualTo(1);
    }
  }

  @Test
  void aSourceThatMayBeNothingSetsNoScale() {
    Findings all = Findings.of(image(points(1000, 5)));
    Source faint = all.sources().get(1);
    Source doubtful =
        new Source(
            1,
            0,
            faint.measurement(),
            Optional.of(new Interval(0, 9)),
            faint.relaxationUs(),
            1,
            List.of());
    assertThat(SourceColours.of(all).isLinear()).isFalse();
    assertThat(
            SourceColours.of(
                new Findings(
                    all.checked(), all.regions(), false, List.of(all.sources().get(0), doubtful))))
        .isEqualTo(ColourScale.linear(1000));
  }

  @Test
  void theWindowTheOverlayProjectAndTheReportAgreeAndKeepTheValues() {
    Hyperstack image = image(inBody(points(100)));
    ColourScale scale = SourceColours.of(image);
    ImagePlus window = ImagePluses.from(image, scale);
    assertThat(window.getDisplayRangeMax()).isCloseTo(scale.top(), withinPercentage(1e-3));
    assertThat(window.getStack().getVoxel(15, 15, 15)).isEqualTo(LIVER);
    assertThat(window.getZ()).as("opens on the liver").isBetween(14, 18);
    assertThat(
            List.of(
                SourceColours.of(CheckedIron.read(window)),
                SourceColours.of(ImagePluses.read(window), window),
                SourceColours.of(Findings.of(image))))
        .containsOnly(scale);
  }
}
