package org.mh3d.calibration.point;

import java.util.List;
import org.mh3d.base.math.Cholesky;

/** Least squares on a few long vectors. */
final class Span {
  /** Settles at zero the weight of a vector that adds nothing, as a share of the largest square. */
  private static final double RIDGE = 1e-10;

  private final List<double[]> vectors;
  private final double[][] gram;
  private final double largest;

  Span(List<double[]> vectors) {
    this.vectors = vectors;
    gram = new double[vectors.size()][vectors.size()];
    double most = 1e-200;
    for (int i = 0; i < gram.length; i++) {
      for (int j = 0; j <= i; j++) {
        gram[i][j] = dot(vectors.get(i), vectors.get(j));
      }
      most = Math.max(most, gram[i][i]);
    }
    largest = most;
  }

  static double dot(double[] a, double[] b) {
    double sum = 0;
    for (int i = 0; i < a.length; i++) {
      sum += a[i] * b[i];
    }
    return sum;
  }

  /** Each vector's product with another. */
  double[] dots(double[] other) {
    return vectors.stream().mapToDouble(vector -> dot(vector, other)).toArray();
  }

  /** The weights of the sum that has these dots, damped by a share of the largest square. */
  double[] weights(double[] dots, double damping) {
    double[][] normal = new double[gram.length][];
    for (int i = 0; i < normal.length; i++) {
      normal[i] = gram[i].clone();
      normal[i][i] += (damping + RIDGE) * largest;
    }
    return new Cholesky(normal).solve(dots);
  }

  /** The sum of the vectors whose products with them are these. */
  double[] sumWith(double[] dots) {
    double[] weights = weights(dots, 0);
    double[] sum = new double[vectors.get(0).length];
    for (int v = 0; v < weights.length; v++) {
      double[] vector = vectors.get(v);
      for (int i = 0; i < sum.length; i++) {
        sum[i] += weights[v] * vector[i];
      }
    }
    return sum;
  }
}
