package org.mh3d.reconstruction.ops;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.withinPercentage;

import java.io.IOException;
import java.io.InputStream;
import java.nio.charset.StandardCharsets;
import java.util.List;
import net.imglib2.RandomAccessibleInterval;
import net.imglib2.img.array.ArrayImgs;
import net.imglib2.type.numeric.real.FloatType;
import net.imglib2.view.IntervalView;
import net.imglib2.view.Views;
import org.junit.jupiter.api.Test;
import org.mh3d.Lab;
import org.mh3d.base.Axis;
import org.mh3d.base.Planes;
import org.mh3d.base.Vec3;
import org.mh3d.calibration.Calibration;
import org.mh3d.physics.simulation.Phantom;
import org.mh3d.portrait.PortraitGrid;
import org.mh3d.portrait.PortraitSettings;
import org.mh3d.reconstruction.Settings;
import org.mh3d.reconstruction.mhad.MhadSettings;
import org.mh3d.scan.Scan;

class Mh3dOpsTest {
  private static final Scan POINT = Lab.SCANNER.scan(Phantom.point(0, 0, 0, 500));
  private static final PortraitLayout LAYOUT =
      Mh3dOps.layout(volts(POINT), POINT.scanner(), POINT.trajectory(), PortraitSettings.DEFAULT);

  private static RandomAccessibleInterval<FloatType> volts(Scan scan) {
    int periods = scan.trajectory().periods();
    return ArrayImgs.floats(
        scan.signal().read(0, periods)[0], scan.signal().samplesPerPeriod(), periods);
  }

  private static RandomAccessibleInterval<FloatType> portraits(Scan scan) {
    return Mh3dOps.portraits(
        volts(scan), scan.scanner(), scan.trajectory(), PortraitSettings.DEFAULT);
  }

  @Test
  void theOpsLeadFromVoltsToMicrograms() {
    Calibration calibration = Mh3dOps.calibrate(portraits(POINT), LAYOUT, 500.0);
    RandomAccessibleInterval<FloatType> vial =
        portraits(Lab.SCANNER.scan(Phantom.point(9, -7, 3, 120)));
    assertThat(Planes.copyOf(Mh3dOps.deconvolve(vial, LAYOUT, calibration, Settings.DEFAULT)).sum())
        .isCloseTo(120, withinPercentage(3));
    assertThat(
            Planes.copyOf(Mh3dOps.mhad(vial, LAYOUT, calibration, MhadSettings.DEFAULT))
                    .largestSize()
                / Planes.copyOf(
                        Mh3dOps.mhad(portraits(POINT), LAYOUT, calibration, MhadSettings.DEFAULT))
                    .largestSize())
        .isCloseTo(120f / 500, withinPercentage(10));
    Planes third =
        Planes.copyOf(Views.hyperSlice(Mh3dOps.psf(calibration, LAYOUT, Settings.DEFAULT), 3, 1));
    assertThat(500 * third.largestSize())
        .isCloseTo(
            calibration
                .correct(LAYOUT.read(portraits(POINT)))
                .channels()
                .get(1)
                .inPhase()
                .largestSize(),
            withinPercentage(4));
  }

  @Test
  void portraitsInTheOrderOfAHyperstackAreTheSame() {
    RandomAccessibleInterval<FloatType> plain = portraits(POINT);
    assertThat(LAYOUT.read(Views.moveAxis(plain, 3, 2)))
        .usingRecursiveComparison()
        .isEqualTo(LAYOUT.read(plain));
  }

  @Test
  void aDatasetWithAsManySlabsAsChannelsIsReadByItsAxes() {
    double[] two = {0, 1};
    PortraitLayout square =
        new PortraitLayout(
            LAYOUT.scanner(),
            new PortraitGrid(new double[] {0, 1, 2}, two, two, Axis.Z, Vec3.ZERO),
            LAYOUT.channels().subList(0, 1),
            List.of(0.0));
    float[] values = new float[3 * 2 * 2 * 2];
    values[6] = 7;
    RandomAccessibleInterval<FloatType> image = ArrayImgs.floats(values, 3, 2, 2, 2);
    assertThat(square.read(image).channels().get(0).inPhase().get(0, 0, 1)).isEqualTo(7);
    assertThat(square.read(new Labelled(image)).channels().get(0).quadrature().get(0, 0, 0))
        .isEqualTo(7);
  }

  /** Stands for ImageJ2's Dataset. */
  public static final class Labelled extends IntervalView<FloatType> {
    public record Dimension(String type) {}

    Labelled(RandomAccessibleInterval<FloatType> image) {
      super(image, image);
    }

    public Dimension axis(int index) {
      return new Dimension(List.of("X", "Y", "Channel", "Z").get(index));
    }
  }

  @Test
  void anImageThatDoesNotMatchItsLayoutIsRefused() {
    assertThatThrownBy(() -> Mh3dOps.calibrate(ArrayImgs.floats(4, 4, 4, 8), LAYOUT, 1.0))
        .hasMessageContaining("[4, 4, 4, 8]");
  }

  @Test
  void theBuildDeclaresEachOp() throws IOException {
    try (InputStream index = Mh3dOps.class.getResourceAsStream("/ops.yaml")) {
      assertThat(new String(index.readAllBytes(), StandardCharsets.UTF_8))
          .contains(
              "mh3d.portraits",
              "mh3d.layout",
              "mh3d.calibrate",
              "mh3d.psf",
              "mh3d.deconvolve",
              "mh3d.mhad");
    }
  }
}
