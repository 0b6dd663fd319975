package org.mh3d.reconstruction.mhad;

/** A symmetric positive definite band matrix, built as a sum of squares and solved by Cholesky. */
final class BandMatrix {
  /** {@code lower[i][d]} is the entry in row i, d places left of the diagonal. */
  private final double[][] lower;

  private final int width;

  BandMatrix(int size, int width) {
    this.width = width;
    lower = new double[size][width];
  }

  /** Adds weight·v·vᵀ, for a v whose first entry lies at {@code start}. */
  void addSquare(int start, double[] v, double weight) {
    for (int i = 0; i < v.length; i++) {
      for (int j = 0; j <= i; j++) {
        lower[start + i][i - j] += weight * v[i] * v[j];
      }
    }
  }

  /** Replaces the matrix by its Cholesky factor. */
  void factorise() {
    for (int i = 0; i < lower.length; i++) {
      int first = Math.max(0, i - width + 1);
      for (int j = first; j <= i; j++) {
        double rest = lower[i][i - j];
        for (int k = first; k < j; k++) {
          rest -= lower[i][i - k] * lower[j][j - k];
        }
        lower[i][i - j] = j == i ? Math.sqrt(rest) : rest / lower[j][0];
      }
    }
  }

  /** Overwrites a right-hand side with the solution. Call {@link #factorise} first. */
  void solve(double[] x) {
    for (int i = 0; i < x.length; i++) {
      for (int d = 1; d < width && d <= i; d++) {
        x[i] -= lower[i][d] * x[i - d];
      }
      x[i] /= lower[i][0];
    }
    for (int i = x.length - 1; i >= 0; i--) {
      x[i] /= lower[i][0];
      for (int d = 1; d < width && d <= i; d++) {
        x[i - d] -= lower[i][d] * x[i];
      }
    }
  }
}
