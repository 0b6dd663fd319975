package org.mh3d.physics.dynamics;

import java.util.Arrays;
import java.util.SplittableRandom;
import org.mh3d.base.Vec3;

/**
 * Single moments under the overdamped stochastic Landau–Lifshitz–Gilbert equation, by Heun's steps:
 *
 * <pre>dm = Ω × m,   Ω = m × h,   h = (ξ + 2σ(m·n)n)·dt/2τ + noise.</pre>
 *
 * <p>With no barrier it is the rotational Langevin equation of a particle in a fluid.
 *
 * @param period the drive's, over τ
 * @param steps in a period
 */
record Particles(double barrier, double period, int steps) {
  /** Evenly over the sphere, on a Fibonacci spiral. */
  static Vec3[] directions(int count) {
    Vec3[] directions = new Vec3[count];
    for (int i = 0; i < count; i++) {
      double z = 1 - (2.0 * i + 1) / count;
      double turn = i * Math.PI * (3 - Math.sqrt(5));
      double side = Math.sqrt(1 - z * z);
      directions[i] = new Vec3(side * Math.cos(turn), side * Math.sin(turn), z);
    }
    return directions;
  }

  /** The mean over some periods, after one to settle, of so many particles with their own axes. */
  double[] harmonics(int count, int periods, double amplitude, double x, double z) {
    SplittableRandom random = new SplittableRandom(1);
    double[] along = new double[steps + 1];
    Arrays.setAll(along, n -> z + amplitude * Math.cos(2 * Math.PI * n / steps));
    double[][] sums = new double[2][steps];
    for (Vec3 axis : directions(count)) {
      double[] m = {axis.x(), axis.y(), axis.z()};
      run(m, axis, x, along, random, new double[2][steps]);
      for (int turn = 0; turn < periods; turn++) {
        run(m, axis, x, along, random, sums);
      }
    }
    double[] series = new double[Harmonics.LENGTH];
    double samples = (double) count * periods * steps;
    for (int n = 0; n < steps; n++) {
      Harmonics.add(series, 2 * Math.PI * n / steps, sums[0][n] / samples, sums[1][n] / samples);
    }
    return series;
  }

  private void run(
      double[] m, Vec3 axis, double x, double[] along, SplittableRandom random, double[][] sums) {
    // Even noise of the right variance gives the same means as Gaussian noise, and is quicker.
    double width = Math.sqrt(12 * period / steps);
    double[] noise = new double[3];
    double[] guess = new double[3];
    for (int n = 0; n < steps; n++) {
      sums[0][n] += m[2];
      sums[1][n] += m[0];
      for (int i = 0; i < 3; i++) {
        noise[i] = width * (random.nextDouble() - 0.5);
        guess[i] = m[i];
      }
      move(guess, axis, x, along[n], noise);
      move(guess, axis, x, along[n + 1], noise);
      for (int i = 0; i < 3; i++) {
        m[i] += guess[i];
      }
      double inverse = 1 / Math.sqrt(m[0] * m[0] + m[1] * m[1] + m[2] * m[2]);
      for (int i = 0; i < 3; i++) {
        m[i] *= inverse;
      }
    }
  }

  /** One of Euler's steps. Heun's is the mean of the start and two of them. */
  private void move(double[] m, Vec3 axis, double x, double z, double[] noise) {
    double half = period / steps / 2;
    double pull = 2 * barrier * (m[0] * axis.x() + m[1] * axis.y() + m[2] * axis.z());
    double hx = half * (x + pull * axis.x()) + noise[0];
    double hy = half * pull * axis.y() + noise[1];
    double hz = half * (z + pull * axis.z()) + noise[2];
    double wx = m[1] * hz - m[2] * hy;
    double wy = m[2] * hx - m[0] * hz;
    double wz = m[0] * hy - m[1] * hx;
    double dx = wy * m[2] - wz * m[1];
    double dy = wz * m[0] - wx * m[2];
    m[2] += wx * m[1] - wy * m[0];
    m[0] += dx;
    m[1] += dy;
  }
}
