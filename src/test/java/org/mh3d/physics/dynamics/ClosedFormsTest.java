package org.mh3d.physics.dynamics;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;
import static org.assertj.core.api.Assertions.withinPercentage;
import static org.mh3d.physics.dynamics.Dynamics.Mechanism.BROWN;
import static org.mh3d.physics.dynamics.Dynamics.Mechanism.NEEL;

import org.apache.commons.math3.complex.Complex;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.EnumSource;
import org.junit.jupiter.params.provider.ValueSource;
import org.mh3d.base.Vec3;
import org.mh3d.base.math.Langevin;
import org.mh3d.physics.Tracer;

class ClosedFormsTest {
  private static final double HZ = 25_000;
  private static final double WEAK = 0.1;

  /** A bias shortens the time in one way along itself, and in another across. */
  @ParameterizedTest
  @CsvSource({"2,0,0", "6,0,0", "20,0,0", "60,0,0", "10,0,2", "10,0,-5", "10,2,0", "10,5,0"})
  void aWeakDriveGivesDebyesResponse(double us, double x, double z) {
    double bias = Math.max(1e-4, Math.hypot(x, z));
    double moment = Langevin.of(bias);
    double susceptibility = x > 0 ? moment / bias : Langevin.slope(bias);
    double shortened = x > 0 ? 2 * moment / (bias - moment) : bias * susceptibility / moment;
    Complex expected =
        new Complex(WEAK * susceptibility)
            .divide(new Complex(1, 2 * Math.PI * HZ * us * 1e-6 * shortened));
    double[] series = Harmonics.of(new Dynamics(BROWN, us), WEAK, HZ, x, z);
    double error = new Complex(series[4], -series[5]).divide(expected).subtract(1).abs();
    assertThat(error).isLessThan(0.01);
  }

  /** Brown's asymptote, with the next two terms of its series in 1/σ. */
  @ParameterizedTest
  @ValueSource(doubles = {8, 12, 16})
  void aHighBarrierGivesBrownsTime(double barrier) {
    double seconds =
        Harmonics.FREE_DIFFUSION_S
            * Math.sqrt(Math.PI / Math.pow(barrier, 3))
            / 2
            * Math.exp(barrier)
            * (1 + 1 / barrier + 1.75 / (barrier * barrier));
    double angular = 1 / seconds;
    double[] lost =
        Harmonics.departure(new Dynamics(NEEL, barrier), WEAK, angular / (2 * Math.PI), 0, 0);
    // Debye's departure from equilibrium is χ·ωτ·(sin θ − ωτ·cos θ)/(1 + ω²τ²).
    double found = -lost[4] / lost[5] / angular;
    double hopping = WEAK / 3 * (1 - 1 / barrier - 0.75 / (barrier * barrier));
    assertThat(found).isCloseTo(seconds, withinPercentage(3));
    assertThat(lost[5]).isCloseTo(hopping / 2, withinPercentage(3));
  }

  @ParameterizedTest
  @CsvSource({"3, 0, 2", "8, 2, -1.5"})
  void aSlowDriveGivesTheEquilibriumOfRandomAxes(double barrier, double x, double z) {
    double[] expected = new double[Harmonics.LENGTH];
    Vec3[] moments = Particles.directions(1000);
    Vec3[] axes = Particles.directions(300);
    double[][] rest = new double[axes.length][moments.length];
    for (int a = 0; a < axes.length; a++) {
      for (int m = 0; m < moments.length; m++) {
        rest[a][m] = Math.exp(barrier * Math.pow(axes[a].dot(moments[m]), 2));
      }
    }
    for (int n = 0; n < 24; n++) {
      double angle = 2 * Math.PI * (n + 0.5) / 24;
      Vec3 mean = boltzmann(rest, moments, new Vec3(x, 0, z + 4 * Math.cos(angle)));
      Harmonics.add(expected, angle, mean.z() / 24, mean.x() / 24);
    }
    double[] found = Harmonics.of(new Dynamics(NEEL, barrier), 4, 1, x, z);
    assertThat(Harmonics.error(found, expected, 0)).isLessThan(0.003);
    assertThat(Harmonics.error(found, expected, 2)).isLessThan(0.01);
    assertThat(Harmonics.error(Harmonics.langevin(4, x, z), expected, 2)).isGreaterThan(0.03);
  }

  private static Vec3 boltzmann(double[][] rest, Vec3[] moments, Vec3 field) {
    double[] pull = new double[moments.length];
    for (int m = 0; m < moments.length; m++) {
      pull[m] = Math.exp(field.dot(moments[m]));
    }
    Vec3 mean = Vec3.ZERO;
    for (double[] axis : rest) {
      double sum = 0;
      double x = 0;
      double z = 0;
      for (int m = 0; m < moments.length; m++) {
        sum += axis[m] * pull[m];
        x += axis[m] * pull[m] * moments[m].x();
        z += axis[m] * pull[m] * moments[m].z();
      }
      mean = mean.plus(new Vec3(x, 0, z).times(1 / (sum * rest.length)));
    }
    return mean;
  }

  @ParameterizedTest
  @EnumSource(Dynamics.Mechanism.class)
  void aTinyBarrierOrTimeGivesLangevinsCurve(Dynamics.Mechanism mechanism) {
    Dynamics quick = new Dynamics(mechanism, 0.005);
    for (double[] field : new double[][] {{0, 0}, {1, 2}, {4, -3}}) {
      double[] found = Harmonics.of(quick, 4, HZ, field[0], field[1]);
      assertThat(Harmonics.error(found, Harmonics.langevin(4, field[0], field[1]), 2))
          .isLessThan(0.01);
    }
  }

  /** The table holds one sign of the field, so the other is held against the equation itself. */
  @Test
  void theOppositeFieldTurnsEveryOtherHarmonic() {
    Drive drive = new Drive(Harmonics.BETA_PER_MT, 4 / Harmonics.BETA_PER_MT, HZ, 5);
    double[][] moment = new BrownCycle(8, drive).moment(1.5, -2);
    double[] expected = new double[Harmonics.LENGTH];
    int steps = moment[0].length;
    for (int n = 0; n < steps; n++) {
      Harmonics.add(
          expected, 2 * Math.PI * (n + 0.5) / steps, moment[0][n] / steps, moment[1][n] / steps);
    }
    Dynamics turning = new Dynamics(BROWN, 8);
    double[] below = Harmonics.of(turning, 4, HZ, 1.5, -2);
    double[] above = Harmonics.of(turning, 4, HZ, 1.5, 2);
    assertThat(Harmonics.error(below, expected, 2)).isLessThan(0.003);
    for (int i = 0; i < Harmonics.LENGTH; i++) {
      boolean kept = (i / 4 % 2 == 1) == (i % 4 < 2);
      assertThat(below[i]).isCloseTo(kept ? above[i] : -above[i], within(1e-12));
    }
  }

  @Test
  void sizesGiveTheBarrierAndTheTime() {
    // KV/kT and 3ηV/kT, with kT = 4.142e-21 J.
    Tracer.Core fixed = Tracer.Core.fixed(20, 1, 5000);
    Tracer.Core turning = Tracer.Core.turning(20, 1, 50);
    assertThat(fixed.dynamics().orElseThrow().measure()).isCloseTo(5.057, within(0.002));
    assertThat(turning.dynamics().orElseThrow().measure()).isCloseTo(47.41, within(0.02));
    assertThat(fixed.anisotropy()).isCloseTo(5000, within(1e-6));
    assertThat(turning.hydrodynamicNm()).isCloseTo(50, within(1e-9));
  }
}
