package org.mh3d.physics.simulation;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.Arrays;
import java.util.List;
import org.apache.commons.math3.complex.Complex;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.mh3d.base.Axis;
import org.mh3d.base.Vec3;
import org.mh3d.base.math.Langevin;
import org.mh3d.physics.Tracer;
import org.mh3d.scan.Scan;

class DynamicTracerTest {
  private static final Tracer.Core CORE = Tracer.Core.turning(22, 1, 28);
  private static final Tracer TURNING = new Tracer(List.of(CORE), 0);
  private static final Simulation RESTING =
      Simulation.head().fieldOfView(0, 0).sweeps(1, 1).slabs(1, 5).stepped(1).tracer(TURNING);

  private static void assertAlike(float[] found, float[] expected, double limit) {
    double misfit = 0;
    double energy = 0;
    for (int i = 0; i < expected.length; i++) {
      misfit += Math.pow(found[i] - expected[i], 2);
      energy += Math.pow(expected[i], 2);
    }
    assertThat(Math.sqrt(misfit / energy)).isLessThan(limit);
  }

  private static float[] volts(Scan scan) {
    return scan.signal().read(0, scan.trajectory().periods())[0];
  }

  /**
   * The 16 samples of harmonics 2 to 7 that 1 µg gives, by Euler's steps on the effective field ε:
   * τ·dm/dt = −(1 − ξ∥/ε)·m + (1 − |m|/ε)·ξ⊥/2, and then on the added lag.
   */
  private static float[] stepped(Tracer tracer, Vec3 staticMt, double driveMt, Axis coil) {
    int steps = 8000;
    double stepUs = 40.0 / steps;
    Vec3 effective = new Vec3(0.1, 0, 0.1);
    double seen = 0;
    Complex[] harmonics = new Complex[8];
    Arrays.fill(harmonics, Complex.ZERO);
    for (int n = -4 * steps; n < steps; n++) {
      double angle = 2 * Math.PI * (n + 0.5) / steps;
      Vec3 fieldMt = staticMt.plus(new Vec3(0, 0, driveMt * Math.sin(angle + 0.7)));
      Vec3 field = fieldMt.times(CORE.betaPerMt());
      double size = effective.length();
      Vec3 unit = effective.times(1 / size);
      double moment = Langevin.of(size);
      double grows = moment * (field.dot(unit) / size - 1) / Langevin.slope(size);
      Vec3 turns = field.minus(unit.times(field.dot(unit))).times((size / moment - 1) / 2);
      effective =
          effective.plus(
              unit.times(grows)
                  .plus(turns)
                  .times(stepUs / CORE.dynamics().orElseThrow().measure()));
      seen +=
          (moment * unit.get(coil) - seen)
              * Math.min(1, stepUs / tracer.relaxationUsAt(fieldMt.length()));
      for (int k = 2; k < harmonics.length && n >= 0; k++) {
        harmonics[k] =
            harmonics[k].add(new Complex(0, -k * angle).exp().multiply(2 * seen / steps));
      }
    }
    float[] volts = new float[16];
    for (int i = 0; i < volts.length; i++) {
      for (int k = 2; k < harmonics.length; k++) {
        Complex turned = harmonics[k].multiply(new Complex(0, 2 * Math.PI * k * i / 16).exp());
        volts[i] += (float) (1e-6 * k * turned.getImaginary());
      }
    }
    return volts;
  }

  @ParameterizedTest
  @CsvSource({"1, 0", "0.87, 0", "1, 3"})
  void bothReceiversFollowTheEquationInVolts(double driveShare, double relaxationUs) {
    Tracer tracer = TURNING.withRelaxation(relaxationUs);
    Scan scan =
        RESTING
            .tracer(tracer)
            .drivePhase(0.7)
            .unevenDrive(at -> driveShare)
            .receive(Axis.X, Axis.Z)
            .scan(Phantom.point(6, 3, -4, 1));
    Vec3 staticMt = new Vec3(-0.277 * 6, -0.277 * 3, 0.554 * -4);
    float[][] volts = scan.signal().read(0, 1);
    assertAlike(volts[0], stepped(tracer, staticMt, 5 * driveShare, Axis.X), 0.015);
    assertAlike(volts[1], stepped(tracer, staticMt, 5 * driveShare, Axis.Z), 0.015);
  }

  @Test
  void aMovingFocusGivesWhatARestingOneDoesAtTheSamePlace() {
    Phantom point = Phantom.point(3, 1, 4, 100);
    Scan moving = RESTING.stepped(0).fieldOfView(4, 0).sweeps(1, 801).scan(point);
    assertAlike(moving.signal().read(400, 1)[0], volts(RESTING.scan(point)), 0.002);
  }

  @Test
  void aTurnedLineSeesTheTurnedSource() {
    Simulation line =
        Simulation.turningLine().drive(5, Axis.Z).tracer(TURNING).fieldOfView(8, 4).sweeps(2, 30);
    assertAlike(
        volts(line.angles(Axis.Z, 90).scan(Phantom.point(0, 1.5, 1, 10))),
        volts(line.angles(Axis.Z, 0).scan(Phantom.point(1.5, 0, 1, 10))),
        1e-5);
  }

  @Test
  void tissueGivesTheSumOfItsSources() {
    Simulation setup = RESTING.stepped(0).fieldOfView(40, 10).sweeps(2, 20);
    Phantom ball = Phantom.sharing("ball", Shapes.ball(8, 9), 100);
    assertAlike(volts(setup.scan(ball.asTissue())), volts(setup.scan(ball)), 0.02);
  }
}
