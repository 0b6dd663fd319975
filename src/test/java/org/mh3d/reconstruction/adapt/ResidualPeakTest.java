package org.mh3d.reconstruction.adapt;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.withinPercentage;

import java.util.Optional;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import org.mh3d.Lab;
import org.mh3d.base.Affine;
import org.mh3d.base.Progress;
import org.mh3d.base.Vec3;
import org.mh3d.base.math.Significance;
import org.mh3d.calibration.Calibration;
import org.mh3d.measure.ErrorBudget;
import org.mh3d.measure.Interval;
import org.mh3d.measure.Region;
import org.mh3d.physics.simulation.ChainFilter;
import org.mh3d.physics.simulation.Phantom;
import org.mh3d.physics.simulation.Simulation;
import org.mh3d.reconstruction.Mh3d;
import org.mh3d.reconstruction.Reconstruction;
import org.mh3d.reconstruction.Settings;

/** What a fit leaves out of phase, on scans from the time-domain simulator. */
class ResidualPeakTest {
  private static final Calibration CALIBRATION = Lab.calibrate(Lab.SCANNER);
  private static final Vec3 PLACE = new Vec3(15, 13, 6);
  private static final Phantom BRIGHT = Phantom.point(-16, -14, -7, 600);

  private static Reconstruction reconstruct(
      Simulation scanner, Phantom phantom, Settings settings) {
    return new Mh3d()
        .reconstruct(
            Lab.portraits(scanner, phantom),
            CALIBRATION,
            Optional.empty(),
            settings,
            Progress.NONE);
  }

  private static Phantom point(double ironUg) {
    return Phantom.point(PLACE.x(), PLACE.y(), PLACE.z(), ironUg);
  }

  private static Interval around(Reconstruction result, Vec3 place) {
    return new ErrorBudget(result.iron(), result.uncertainty(), 1, Affine.IDENTITY)
        .ofRegion(Region.around("", result.iron().grid(), place, new Vec3(14, 14, 7)))
        .orElseThrow()
        .interval(0);
  }

  @Test
  void noiseLeavesNone() {
    assertThat(
            reconstruct(Lab.SCANNER, point(5), Settings.DEFAULT).uncertainty().modelErrorAt(PLACE))
        .isLessThan(Significance.DEVIATIONS);
  }

  @ParameterizedTest
  @ValueSource(ints = {-1, 1})
  void aPointAtRightAnglesToTheCalibrationLeavesItsOwnIron(int sign) {
    ChainFilter usual = ChainFilter.TYPICAL;
    Simulation turned =
        Lab.SCANNER.chain(
            new ChainFilter(
                usual.gain(),
                usual.cornerHarmonic(),
                usual.delayPeriods(),
                usual.phaseRad() + sign * Math.PI / 2));

    Reconstruction result = reconstruct(turned, point(20), Settings.DEFAULT.withAdapt(false));

    assertThat(result.iron().values().sum()).isLessThan(1);
    assertThat(result.uncertainty().modelErrorAt(PLACE) * result.uncertainty().noiseAt(PLACE))
        .isCloseTo(20, withinPercentage(10));
  }

  @Test
  void aFaintBoundNodeBesideABrightSourceLiesWithinItsInterval() {
    Reconstruction result =
        reconstruct(Lab.SCANNER, BRIGHT.plus(point(6).relaxing(7)), Settings.DEFAULT);
    assertThat(around(result, PLACE).low()).isLessThan(6);
    assertThat(around(result, PLACE).high()).isBetween(6.0, 18.0);
  }
}
