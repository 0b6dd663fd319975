package org.mh3d.calibration;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;
import static org.assertj.core.api.Assertions.withinPercentage;

import java.util.List;
import org.apache.commons.math3.complex.Complex;
import org.junit.jupiter.api.Test;
import org.mh3d.Lab;
import org.mh3d.Turning;
import org.mh3d.base.Axis;
import org.mh3d.base.BadInputException;
import org.mh3d.physics.Tracer;
import org.mh3d.physics.simulation.ChainFilter;
import org.mh3d.physics.simulation.Phantom;
import org.mh3d.physics.simulation.Simulation;

class TurningCalibrationTest {
  @Test
  void aTurningSampleGivesTheGainsOfOneProjection() {
    // At 0° the sample lies beyond the raster's edge.
    Simulation setup = Turning.SCANNER.drive(12, Axis.X, Axis.Z).noise(1e-6, 1);
    Calibration found =
        Lab.calibrate(
            Lab.portraits(setup.angles(Axis.Z, 0, 45, 85), Phantom.point(11, 0, 0.3, 1000)));
    assertThat(found.scanner()).isEqualTo(setup.angles(Axis.Z, 0).scanner());
    assertThat(found.gains()).hasSize(8);
    for (Gain gain : found.gains()) {
      Complex truth = Lab.gain(ChainFilter.TYPICAL, gain.channel().harmonic());
      assertThat(gain.volts()).isCloseTo(truth.abs(), withinPercentage(3));
      assertThat(Math.IEEEremainder(gain.phaseRad() - truth.getArgument(), 2 * Math.PI))
          .isCloseTo(0, within(0.03));
    }
  }

  @Test
  void aCalibrationServesAnyAnglesButNoOtherDrive() {
    Calibration one =
        Calibration.ideal(
            Turning.SCANNER.angles(Axis.Z, 0).scanner(), Tracer.ideal(22), List.of(2, 3, 4, 5));
    Simulation turning = Turning.SCANNER.angles(Axis.Z, 0, 70);
    assertThat(one.correct(Lab.portraits(turning, Turning.DOT)).channels())
        .hasSize(8)
        .allMatch(portrait -> portrait.rotationRad() == one.gains().get(0).rotationRad());
    assertThatThrownBy(
            () -> one.correct(Lab.portraits(turning.drive(12, Axis.X, Axis.Z), Turning.DOT)))
        .isInstanceOf(BadInputException.class)
        .hasMessageContaining("at 2 angles");
  }
}
