package org.mh3d.calibration;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;
import static org.assertj.core.api.Assertions.withinPercentage;

import java.util.List;
import java.util.Optional;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.mh3d.Lab;
import org.mh3d.base.Progress;
import org.mh3d.base.Vec3;
import org.mh3d.io.json.CalibrationJson;
import org.mh3d.physics.Tracer;
import org.mh3d.physics.dynamics.Dynamics;
import org.mh3d.physics.simulation.ChainFilter;
import org.mh3d.physics.simulation.Phantom;
import org.mh3d.reconstruction.Mh3d;
import org.mh3d.reconstruction.Reconstruction;
import org.mh3d.reconstruction.Settings;
import org.mh3d.report.TracerWords;

@Tag("slow")
class RealTracerTest {
  /** Neither population is in the dictionary. */
  private static final Tracer REAL =
      new Tracer(List.of(Tracer.Core.fixed(21, 0.3, 6000), Tracer.Core.turning(24, 0.7, 32)), 0);

  private static final Calibration FOUND = Lab.calibrate(Lab.SCANNER.tracer(REAL));

  private static Reconstruction vialOf(Tracer tracer) {
    return new Mh3d()
        .reconstruct(
            Lab.portraits(Lab.SCANNER.tracer(tracer), Phantom.point(-7, 5, 3.1, 400)),
            FOUND,
            Optional.empty(),
            Settings.DEFAULT,
            Progress.NONE);
  }

  @Test
  void aVialOfItIsMeasuredRightly() {
    Reconstruction result = vialOf(REAL);
    assertThat(result.iron().values().sum()).isCloseTo(400, withinPercentage(2));
    assertThat(result.warnings()).isEmpty();
  }

  @Test
  void aVialWhoseParticlesCanNoLongerTurnIsWarnedOf() {
    Tracer eaten =
        new Tracer(List.of(Tracer.Core.fixed(21, 0.3, 6000), Tracer.Core.fixed(24, 0.7, 3000)), 0);
    assertThat(vialOf(eaten).warnings())
        .anySatisfy(warning -> assertThat(warning).contains("tracer", "would mend it"));
  }

  @Test
  void aMixtureOfFixedAndTurningParticlesIsFittedAndNamed() {
    Calibration found = FOUND;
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
