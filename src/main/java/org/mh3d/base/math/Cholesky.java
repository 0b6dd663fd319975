package org.mh3d.base.math;

/**
 * The factor L of a symmetric positive matrix, M = L·Lᵀ. Gridding makes thousands of tiny ones at
 * start-up: in a cold JVM, 3000 of size 12 take 25 ms, and 68 ms with Commons Math.
 */
public final class Cholesky {
  private final double[][] lower;

  /** Factorises in place, reading only the lower triangle. */
  public Cholesky(double[][] matrix) {
    lower = matrix;
    for (int i = 0; i < matrix.length; i++) {
      double[] row = matrix[i];
      for (int j = 0; j <= i; j++) {
        double[] above = matrix[j];
        double sum = row[j] - Matrices.dot(row, above, j);
        if (j == i && !(sum > 0)) {
          throw new IllegalArgumentException("The matrix is not positive definite");
        }
        row[j] = j == i ? Math.sqrt(sum) : sum / above[j];
      }
    }
  }

  /** The Gram matrix EᵀE, with {@code ridge} times its largest entry added to the diagonal. */
  public static Cholesky ofGram(double[][] matrix, double ridge) {
    int size = matrix[0].length;
    double[][] gram = new double[size][size];
    for (double[] row : matrix) {
      for (int i = 0; i < size; i++) {
        Matrices.add(gram[i], row[i], row, i + 1);
      }
    }
    double largest = Double.MIN_NORMAL / ridge;
    for (int i = 0; i < size; i++) {
      largest = Math.max(largest, gram[i][i]);
    }
    for (int i = 0; i < size; i++) {
      gram[i][i] += ridge * largest;
    }
    return new Cholesky(gram);
  }

  /** Lᵀ. */
  public double[][] upper() {
    double[][] upper = new double[lower.length][lower.length];
    for (int i = 0; i < lower.length; i++) {
      for (int j = 0; j <= i; j++) {
        upper[j][i] = lower[i][j];
      }
    }
    return upper;
  }

  /** L⁻¹·b. */
  public double[] halfSolve(double[] b) {
    double[] x = b.clone();
    for (int i = 0; i < x.length; i++) {
      x[i] = (x[i] - Matrices.dot(lower[i], x, i)) / lower[i][i];
    }
    return x;
  }

  /** M⁻¹·b. */
  public double[] solve(double[] b) {
    return finishSolving(halfSolve(b));
  }

  /** L⁻ᵀ·x, in place. */
  public double[] finishSolving(double[] x) {
    for (int i = x.length - 1; i >= 0; i--) {
      x[i] /= lower[i][i];
      Matrices.add(x, -x[i], lower[i], i);
    }
    return x;
  }
}
