package org.mh3d.calibration;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import java.util.List;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.mh3d.Lab;
import org.mh3d.base.Vec3;
import org.mh3d.io.json.CalibrationJson;
import org.mh3d.physics.Tracer;
import org.mh3d.physics.dynamics.Dynamics;
import org.mh3d.physics.simulation.ChainFilter;
import org.mh3d.report.TracerWords;

@Tag("slow")
class RealTracerTest {
  /** Neither population is in the dictionary. */
  @Test
  void aMixtureOfFixedAndTurningParticlesIsFittedAndNamed() {
    Tracer real =
        new Tracer(List.of(Tracer.Core.fixed(21, 0.3, 6000), Tracer.Core.turning(24, 0.7, 32)), 0);
    Calibration found = Lab.calibrate(Lab.SCANNER.tracer(real));
    assertThat(found.tracer().cores())
        .extracting(core -> core.dynamics().orElseThrow().mechanism())
        .contains(Dynamics.Mechanism.NEEL, Dynamics.Mechanism.BROWN);
    assertThat(found.tracer().relaxationUs()).isZero();
    assertThat(found.misfit()).isLessThan(0.015);
    assertThat(found.samplePositionMm().orElseThrow().minus(new Vec3(0.4, -0.3, 0.2)).length())
        .isLessThan(0.05);
    for (Gain gain : found.gains()) {
      double chain = Lab.gain(ChainFilter.TYPICAL, gain.channel().harmonic()).getArgument();
      assertThat(Math.IEEEremainder(gain.phaseRad() - chain, 2 * Math.PI))
          .isCloseTo(0, within(0.1));
    }
    assertThat(TracerWords.of(found.tracer())).contains("Néel", "Brown");
    assertThat(CalibrationJson.parse(CalibrationJson.line(found), found.name()).tracer())
        .isEqualTo(found.tracer());
  }
}
