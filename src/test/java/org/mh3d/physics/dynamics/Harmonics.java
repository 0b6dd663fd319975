package org.mh3d.physics.dynamics;

import org.mh3d.base.math.Langevin;

/** Fourier series of a moment, laid out as a {@link Departure}'s. Fields are in kT over it. */
final class Harmonics {
  static final int HIGHEST = 5;
  static final int LENGTH = Departure.PARTS * (HIGHEST + 1);

  /** That of 22 nm cores. It is not 1, so that a mistaken unit shows. */
  static final double BETA_PER_MT = 0.638;

  /** Brown's β(1 + α²)/2αγ, for a damping of 0.1. */
  static final double FREE_DIFFUSION_S = BETA_PER_MT * 1e3 * 1.01 / (0.2 * 1.76e11);

  private Harmonics() {}

  /** The product's, under the drive amplitude·cos θ along z and a static field (x, z). */
  static double[] of(Dynamics dynamics, double amplitude, double hz, double x, double z) {
    double[] series = departure(dynamics, amplitude, hz, x, z);
    double[] equilibrium = langevin(amplitude, x, z);
    for (int i = 0; i < LENGTH; i++) {
      series[i] += equilibrium[i];
    }
    return series;
  }

  static double[] departure(Dynamics dynamics, double amplitude, double hz, double x, double z) {
    double[] series = new double[LENGTH];
    dynamics
        .in(new Drive(BETA_PER_MT, amplitude / BETA_PER_MT, hz, HIGHEST))
        .addTo(series, 1, x / BETA_PER_MT, z / BETA_PER_MT);
    for (int i = 0; i < LENGTH; i++) {
      series[i] *= i % Departure.PARTS < 2 ? 1 : x / BETA_PER_MT;
    }
    return series;
  }

  static double[] langevin(double amplitude, double x, double z) {
    double[] series = new double[LENGTH];
    for (int n = 0; n < 64; n++) {
      double angle = 2 * Math.PI * (n + 0.5) / 64;
      double along = z + amplitude * Math.cos(angle);
      double size = Math.hypot(x, along);
      add(series, angle, Langevin.of(size) * along / size / 64, Langevin.of(size) * x / size / 64);
    }
    return series;
  }

  /** Adds the moment at one angle, already weighted by that angle's share of the period. */
  static void add(double[] series, double angle, double along, double across) {
    for (int k = 0; k <= HIGHEST; k++) {
      double cos = (k == 0 ? 1 : 2) * Math.cos(k * angle);
      double sin = 2 * Math.sin(k * angle);
      series[4 * k] += along * cos;
      series[4 * k + 1] += along * sin;
      series[4 * k + 2] += across * cos;
      series[4 * k + 3] += across * sin;
    }
  }

  /** The L2 distance in harmonics from {@code lowest} up, over the size of the expected ones. */
  static double error(double[] found, double[] expected, int lowest) {
    double misfit = 0;
    double energy = 0;
    for (int i = Departure.PARTS * lowest; i < LENGTH; i++) {
      misfit += Math.pow(found[i] - expected[i], 2);
      energy += expected[i] * expected[i];
    }
    return Math.sqrt(misfit / energy);
  }
}
