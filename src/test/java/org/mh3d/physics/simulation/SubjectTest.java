package org.mh3d.physics.simulation;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.withinPercentage;

import java.util.List;
import org.junit.jupiter.api.Test;
import org.mh3d.base.Axis;
import org.mh3d.base.Progress;
import org.mh3d.base.Vec3;
import org.mh3d.base.Volume;

class SubjectTest {
  private static final Simulation TINY =
      Simulation.small().fieldOfView(24, 24).sweeps(3, 8).slabs(2, 10).centre(4, -3, 2);

  private static float[][] volts(Simulation setup, Phantom phantom) {
    return new Recorder(setup, phantom).record(Progress.NONE);
  }

  /** How far a subject's scan is from that of each of its sources followed alone. */
  private static double error(Simulation setup) {
    Phantom tissue = Subject.BELLY.in(setup);
    float[][] bulk = volts(setup, tissue);
    float[][] exact = volts(setup, new Phantom("", tissue.sources()));
    double error = 0;
    double power = 0;
    for (int receiver = 0; receiver < exact.length; receiver++) {
      for (int i = 0; i < exact[receiver].length; i++) {
        error += Math.pow(bulk[receiver][i] - exact[receiver][i], 2);
        power += Math.pow(exact[receiver][i], 2);
      }
    }
    return Math.sqrt(error / power);
  }

  @Test
  void theTabledMomentGivesTheSumOverAllSources() {
    assertThat(error(TINY.receive(Axis.X, Axis.Z).bentSelection(0.2).focusLag(1))).isLessThan(1e-3);
    Simulation line = Simulation.turningLine().fieldOfView(2, 2).sweeps(3, 6);
    assertThat(error(line.angles(Axis.Z, 0, 50))).isLessThan(1e-3);
  }

  @Test
  void lumpsStandForTheirSourcesUnderAnUnevenDriveOrRelaxation() {
    assertThat(error(TINY.driveShape(FieldShapes.shortCoil(0.3, -0.3)))).isLessThan(0.03);
    assertThat(error(TINY.sweeps(3, 4).stepped(1).tracer(TINY.tracer().withRelaxation(3))))
        .isLessThan(0.03);
  }

  @Test
  void eachSubjectKeepsItsIronWithinAnyFieldOfView() {
    List<Double> totalsUg = List.of(1425.0, 3030.0, 1610.0, 1212.0);
    for (Simulation setup :
        List.of(
            TINY,
            Simulation.fieldFreeLine().fieldOfView(4, 6),
            Simulation.turningLine().fieldOfView(3, 9))) {
      for (int i = 0; i < totalsUg.size(); i++) {
        assertThat(Subject.values()[i].in(setup).render(PhantomGrid.ofTissue(setup)).values().sum())
            .isCloseTo(totalsUg.get(i), withinPercentage(0.1));
      }
      Phantom rack = Subject.RACK.in(setup);
      assertThat(rack.sources()).hasSize(48);
      assertThat(rack.render(PhantomGrid.ofTissue(setup)).values().sum())
          .isCloseTo(rack.totalUg(), withinPercentage(0.1));
    }
  }

  @Test
  void aRimHasTheConcentrationOfItsVolumeAndAColdSpotItsShareOfThat() {
    Organ rim = Organ.ellipsoid(100, Vec3.ZERO, new Vec3(20, 10, 10)).hollow(0.5);
    Volume image = rim.render(new Vec3(1, 1, 1));
    double perMm3 = 100 / (4 * Math.PI / 3 * 2000 * (1 - 0.125));
    assertThat((double) image.values().get(35, 10, 10)).isCloseTo(perMm3, withinPercentage(1));
    assertThat(image.values().get(20, 10, 10)).isZero();
    Volume cold = rim.cold(new Vec3(15, 0, 0), new Vec3(3, 3, 3), 0.2).render(new Vec3(1, 1, 1));
    assertThat(cold.values().get(35, 10, 10) / cold.values().get(5, 10, 10))
        .isCloseTo(0.2f, withinPercentage(0.1));
  }
}
