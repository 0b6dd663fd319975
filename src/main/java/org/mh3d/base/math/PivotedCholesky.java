package org.mh3d.base.math;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.function.IntFunction;

/**
 * Cholesky's method with pivots: picks those rows of a Gram matrix that add most, and reads no
 * others.
 *
 * @param ofPicked the factor of their rows and columns, in the order picked
 */
public record PivotedCholesky(int[] picked, Cholesky ofPicked) {
  /** Goes on until no row adds more than some share of the largest entry. */
  public static PivotedCholesky of(double[] diagonal, IntFunction<double[]> rows, double share) {
    double[] left = diagonal.clone();
    double enough = share * left[largest(left)];
    double[][] columns = new double[left.length][];
    double[] factors = new double[left.length];
    List<double[]> lower = new ArrayList<>();
    int[] picked = new int[left.length];
    for (int pivot = largest(left); left[pivot] > enough; pivot = largest(left)) {
      double[] column = rows.apply(pivot);
      int count = lower.size();
      picked[count] = pivot;
      lower.add(Matrices.picked(column, Arrays.copyOf(picked, count + 1)));
      for (int k = 0; k < count; k++) {
        factors[k] = -columns[k][pivot];
      }
      Matrices.addAll(column, factors, columns, count);
      double size = Math.sqrt(left[pivot]);
      for (int i = 0; i < column.length; i++) {
        column[i] /= size;
        left[i] -= column[i] * column[i];
      }
      left[pivot] = 0;
      columns[count] = column;
    }
    return new PivotedCholesky(
        Arrays.copyOf(picked, lower.size()), new Cholesky(lower.toArray(double[][]::new)));
  }

  private static int largest(double[] values) {
    int best = 0;
    for (int i = 1; i < values.length; i++) {
      best = values[i] > values[best] ? i : best;
    }
    return best;
  }
}
