package org.mh3d.physics.dynamics;

import static org.assertj.core.api.Assertions.assertThat;

import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Both models are approximations; the limits hold their error and the particles' noise. */
class SingleParticlesTest {
  private static final double AMPLITUDE = 4;

  private static void assertAgree(double[] found, double[] particles, double x, double z) {
    double[] instant = Harmonics.langevin(AMPLITUDE, x, z);
    assertThat(Harmonics.error(found, particles, 1)).isLessThan(0.05);
    assertThat(Harmonics.error(found, particles, 2)).isLessThan(0.15);
    assertThat(Harmonics.error(instant, particles, 2)).isGreaterThan(0.3);
  }

  @ParameterizedTest
  @CsvSource({"4, 0, 2", "10, 1.5, -2"})
  void particlesThatTurnInAFluid(double us, double x, double z) {
    assertAgree(
        Harmonics.of(new Dynamics(Dynamics.Mechanism.BROWN, us), AMPLITUDE, 25_000, x, z),
        new Particles(0, 40 / us, 200).harmonics(100, 300, AMPLITUDE, x, z),
        x,
        z);
  }

  @Test
  void overdampedMomentsInFixedCores() {
    double period = 150;
    double hz = 1 / (period * Harmonics.FREE_DIFFUSION_S);
    assertAgree(
        Harmonics.of(new Dynamics(Dynamics.Mechanism.NEEL, 5), AMPLITUDE, hz, 1.5, 2),
        new Particles(5, period, 5000).harmonics(400, 10, AMPLITUDE, 1.5, 2),
        1.5,
        2);
  }
}
