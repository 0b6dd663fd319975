package org.mh3d.base.math;

import java.util.Arrays;
import java.util.function.UnaryOperator;

/** Solves M·x = b roughly, where each product with M is a pass through a model. */
public final class ConjugateGradients {
  /** Enough for any system that is roughly preconditioned. */
  public static final int MOST_STEPS = 12;

  private ConjugateGradients() {}

  /** To a thousandth, with a rough diagonal of M to scale the steps. It overwrites b. */
  public static double[] solve(UnaryOperator<double[]> matrix, double[] diagonal, double[] b) {
    int n = b.length;
    double[] x = new double[n];
    double[] direction = new double[n];
    double last = Double.POSITIVE_INFINITY;
    double enough = 0;
    for (int step = 0; step < MOST_STEPS; step++) {
      double[] scaled = new double[n];
      Arrays.setAll(scaled, i -> b[i] / diagonal[i]);
      double size = Matrices.dot(scaled, b, n);
      enough = step == 0 ? 1e-6 * size : enough;
      if (!(size > enough)) {
        break;
      }
      Matrices.add(scaled, size / last, direction, n);
      direction = scaled;
      last = size;
      double[] bent = matrix.apply(direction);
      double length = size / Matrices.dot(bent, direction, n);
      Matrices.add(x, length, direction, n);
      Matrices.add(b, -length, bent, n);
    }
    return x;
  }
}
