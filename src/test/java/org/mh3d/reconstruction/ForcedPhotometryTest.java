package org.mh3d.reconstruction;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.withinPercentage;

import java.util.Arrays;
import org.junit.jupiter.api.Test;
import org.mh3d.Lab;
import org.mh3d.base.Progress;
import org.mh3d.base.Vec3;
import org.mh3d.base.Volume;
import org.mh3d.calibration.Calibration;
import org.mh3d.physics.ScannerFields;
import org.mh3d.physics.simulation.Phantom;

/** A node beside a steady vial fills over three frames: with nothing, a trace, and 10 µg. */
class ForcedPhotometryTest {
  private static final Calibration CALIBRATION = Lab.calibrate(Lab.SCANNER);
  private static final Phantom VIAL = Phantom.point(-16, -14, -7, 200);
  private static final Phantom NODE = Phantom.point(15, 13, 6, 1);
  private static final double NOISE_VOLTS = 0.5e-6;
  private static final double TRACE_UG = 0.4;
  private static final Prior SERIES =
      Prior.ofSeries(frame((TRACE_UG + 10) / 3, NOISE_VOLTS / Math.sqrt(3), Prior.NONE));

  private static Reconstruction frame(double nodeUg, double noiseVolts, Prior prior) {
    return new Mh3d()
        .reconstructFrame(
            Lab.portraits(
                Lab.SCANNER.noise(noiseVolts, Double.hashCode(nodeUg)),
                nodeUg > 0 ? VIAL.plus(NODE.holding(nodeUg)) : VIAL),
            CALIBRATION,
            ScannerFields.IDEAL,
            Settings.DEFAULT,
            prior,
            Progress.NONE);
  }

  private static double ironNear(Phantom source, Reconstruction result) {
    Volume iron = result.iron();
    Vec3 centre = source.centreMm();
    return Arrays.stream(iron.values().positive())
        .filter(voxel -> iron.grid().at(voxel).minus(centre).length() < 10)
        .mapToDouble(iron.values()::get)
        .sum();
  }

  @Test
  void aSourceUnderTheFramesLimitIsMeasuredWhereTheMeanHasIt() {
    Reconstruction alone = frame(TRACE_UG, NOISE_VOLTS, Prior.NONE);
    assertThat(alone.uncertainty().detectionLimit()).isGreaterThan(TRACE_UG);
    assertThat(ironNear(NODE, alone)).isZero();

    Reconstruction inSeries = frame(TRACE_UG, NOISE_VOLTS, SERIES);
    assertThat(ironNear(NODE, inSeries)).isCloseTo(TRACE_UG, withinPercentage(25));
    assertThat(ironNear(VIAL, inSeries)).isCloseTo(VIAL.totalUg(), withinPercentage(1));
  }

  @Test
  void aFrameThatLacksTheSourceGetsNone() {
    Reconstruction before = frame(0, NOISE_VOLTS, SERIES);
    assertThat(ironNear(NODE, before)).isZero();
    assertThat(ironNear(VIAL, before)).isCloseTo(VIAL.totalUg(), withinPercentage(1));
  }
}
