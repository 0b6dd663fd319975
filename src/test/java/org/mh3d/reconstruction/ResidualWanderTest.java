package org.mh3d.reconstruction;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.withinPercentage;

import java.util.List;
import java.util.Optional;
import org.junit.jupiter.api.Test;
import org.mh3d.Lab;
import org.mh3d.base.Progress;
import org.mh3d.base.Vec3;
import org.mh3d.physics.simulation.Phantom;
import org.mh3d.physics.simulation.Shapes;
import org.mh3d.portrait.PortraitBuilder;
import org.mh3d.portrait.PortraitSettings;
import org.mh3d.portrait.Portraits;
import org.mh3d.scan.Scan;
import org.mh3d.scan.Signal;

class ResidualWanderTest {
  /** The signal of a subject that is mostly at rest, and breathes in once in so many periods. */
  private record Breathing(Signal rest, Signal full, double breathPeriods) implements Signal {
    @Override
    public int samplesPerPeriod() {
      return rest.samplesPerPeriod();
    }

    @Override
    public List<Integer> harmonics() {
      return rest.harmonics();
    }

    @Override
    public float[][] read(int firstPeriod, int periods) {
      float[] volts = rest.read(firstPeriod, periods)[0];
      float[] moved = full.read(firstPeriod, periods)[0];
      for (int i = 0; i < volts.length; i++) {
        double period = firstPeriod + (double) i / samplesPerPeriod();
        double depth = Math.pow(Math.sin(Math.PI * period / breathPeriods), 6);
        volts[i] += (float) (depth * (moved[i] - volts[i]));
      }
      return new float[][] {volts};
    }
  }

  @Test
  void aSubjectThatBreathesIsNotTakenForWander() {
    Phantom organ = Phantom.sharing("organ", Shapes.ball(8, 5), 200);
    Scan rest = Lab.SCANNER.scan(organ);
    Scan full = Lab.SCANNER.scan(organ.moved(at -> at.plus(new Vec3(0, 0, -4))));
    Portraits portraits =
        PortraitBuilder.build(
            rest.withSignal(new Breathing(rest.signal(), full.signal(), 229)),
            PortraitSettings.DEFAULT,
            Progress.NONE);

    Reconstruction result =
        new Mh3d()
            .reconstruct(
                portraits,
                Lab.calibrate(Lab.SCANNER),
                Optional.empty(),
                Settings.DEFAULT,
                Progress.NONE);

    Portraits residuals = result.residuals().get();
    assertThat(residuals.hasUnknownLevels()).isFalse();
    assertThat(ResidualWander.in(residuals)).as("the stripes that could mislead").isPresent();
    assertThat(result.iron().values().sum()).isCloseTo(organ.totalUg(), withinPercentage(5));
  }
}
