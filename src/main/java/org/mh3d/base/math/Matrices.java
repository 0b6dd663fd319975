package org.mh3d.base.math;

import java.util.Arrays;

/** Small matrices as {@code [row][column]}. */
public final class Matrices {
  private Matrices() {}

  public static double[][] transposed(double[][] matrix) {
    double[][] transposed = new double[matrix[0].length][matrix.length];
    for (int r = 0; r < matrix.length; r++) {
      for (int c = 0; c < transposed.length; c++) {
        transposed[c][r] = matrix[r][c];
      }
    }
    return transposed;
  }

  public static double[][] identity(int size) {
    double[][] identity = new double[size][size];
    for (int i = 0; i < size; i++) {
      identity[i][i] = 1;
    }
    return identity;
  }

  /**
   * Linear interpolation from ascending nodes to targets.
   *
   * @param held whether the end values go on beyond the nodes; if not, zero does
   */
  public static double[][] interpolating(double[] nodes, double[] targets, boolean held) {
    double[][] weights = new double[targets.length][nodes.length];
    for (int t = 0; t < targets.length; t++) {
      int found = Arrays.binarySearch(nodes, targets[t]);
      int above = -found - 1;
      if (found >= 0) {
        weights[t][found] = 1;
      } else if (above == 0 || above == nodes.length) {
        weights[t][Math.max(0, above - 1)] = held ? 1 : 0;
      } else {
        weights[t][above] = (targets[t] - nodes[above - 1]) / (nodes[above] - nodes[above - 1]);
        weights[t][above - 1] = 1 - weights[t][above];
      }
    }
    return weights;
  }

  /** Some entries of a row. */
  public static double[] picked(double[] row, int[] kept) {
    double[] some = new double[kept.length];
    for (int c = 0; c < kept.length; c++) {
      some[c] = row[kept[c]];
    }
    return some;
  }

  /** The product with a vector. */
  public static double[] times(double[][] matrix, double[] vector) {
    double[] product = new double[matrix.length];
    for (int r = 0; r < product.length; r++) {
      product[r] = dot(matrix[r], vector, vector.length);
    }
    return product;
  }

  /** The product of two matrices. */
  public static double[][] product(double[][] left, double[][] right) {
    double[][] product = new double[left.length][right[0].length];
    for (int r = 0; r < left.length; r++) {
      addAll(product[r], left[r], right, right.length);
    }
    return product;
  }

  /** sum += Σ factor·row over the first rows. */
  public static void addAll(double[] sum, double[] factors, double[][] rows, int count) {
    int k = 0;
    for (; k + 3 < count; k += 4) {
      addFour(sum, factors, rows, k);
    }
    for (; k < count; k++) {
      add(sum, factors[k], rows[k], sum.length);
    }
  }

  private static void addFour(double[] sum, double[] factors, double[][] rows, int first) {
    double a = factors[first];
    double b = factors[first + 1];
    double c = factors[first + 2];
    double d = factors[first + 3];
    double[] p = rows[first];
    double[] q = rows[first + 1];
    double[] r = rows[first + 2];
    double[] s = rows[first + 3];
    for (int i = 0; i < sum.length; i++) {
      sum[i] = sum[i] + a * p[i] + b * q[i] + c * r[i] + d * s[i];
    }
  }

  /** Σ a·b over the first numbers. Four sums do not wait for each other. */
  public static double dot(double[] a, double[] b, int length) {
    return dot(a, b, 0, length);
  }

  static double dot(double[] a, double[] b, int first, int length) {
    double p = 0;
    double q = 0;
    double r = 0;
    double s = 0;
    int k = first;
    for (; k + 3 < length; k += 4) {
      p += a[k] * b[k];
      q += a[k + 1] * b[k + 1];
      r += a[k + 2] * b[k + 2];
      s += a[k + 3] * b[k + 3];
    }
    for (; k < length; k++) {
      p += a[k] * b[k];
    }
    return (p + q) + (r + s);
  }

  /** product = a·b, number by number. */
  public static void multiply(double[] product, double[] a, double[] b) {
    for (int k = 0; k < product.length; k++) {
      product[k] = a[k] * b[k];
    }
  }

  /** sum += factor·term over the first numbers. */
  public static void add(double[] sum, double factor, double[] term, int length) {
    add(sum, factor, term, 0, length);
  }

  static void add(double[] sum, double factor, double[] term, int first, int length) {
    for (int k = first; k < length; k++) {
      sum[k] += factor * term[k];
    }
  }

  /** The weight of one of some nodes, at 0, 1, 2 and so on, in the polynomial through them all. */
  public static double lagrange(double place, int node, int nodes) {
    double weight = 1;
    for (int other = 0; other < nodes; other++) {
      weight *= other == node ? 1 : (place - other) / (node - other);
    }
    return weight;
  }
}
