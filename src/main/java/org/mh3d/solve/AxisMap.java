package org.mh3d.solve;

import org.jspecify.annotations.Nullable;
import org.mh3d.base.Matrices;
import org.mh3d.base.RowMatrix;

/**
 * A matrix that acts along one axis. Where its rows, or its columns, are each even or odd, it folds
 * the axis about its middle, which halves the arithmetic.
 */
public final class AxisMap {
  /** Positions stored as floats are mirror images only to about this share. */
  private static final double MIRRORED = 1e-5;

  private final double[][] entries;
  private final RowMatrix first;
  private final @Nullable RowMatrix second;

  public AxisMap(double[][] entries) {
    this.entries = entries;
    double[][] folded = folded(entries);
    double[][] foldedOutput = folded == null ? folded(Matrices.transposed(entries)) : null;
    if (folded != null) {
      first = new RowMatrix(fold(inputs()));
      second = new RowMatrix(folded);
    } else if (foldedOutput != null) {
      first = new RowMatrix(Matrices.transposed(foldedOutput));
      second = new RowMatrix(Matrices.transposed(fold(outputs())));
    } else {
      first = new RowMatrix(entries);
      second = null;
    }
  }

  int inputs() {
    return entries[0].length;
  }

  int outputs() {
    return entries.length;
  }

  public AxisMap transposed() {
    return new AxisMap(Matrices.transposed(entries));
  }

  /** The map of some inputs only. */
  AxisMap ofInputs(int[] kept) {
    if (kept.length == inputs()) {
      return this;
    }
    double[][] some = new double[outputs()][kept.length];
    for (int r = 0; r < some.length; r++) {
      for (int c = 0; c < kept.length; c++) {
        some[r][c] = entries[r][kept[c]];
      }
    }
    return new AxisMap(some);
  }

  /** Maps rows of numbers; {@code spare} needs as many rows as the larger side. */
  void apply(float[][] in, float[][] spare, float[][] out, int length) {
    if (second == null) {
      first.apply(in, out, length);
    } else {
      first.apply(in, spare, length);
      second.apply(spare, out, length);
    }
  }

  /** Sums of mirrored inputs in the first half, their differences in the second. */
  private static double[][] fold(int size) {
    double[][] fold = new double[size][size];
    for (int i = 0; i < (size + 1) / 2; i++) {
      int mirror = size - 1 - i;
      fold[mirror][mirror] = -1;
      fold[mirror][i] = 1;
      fold[i][mirror] = 1;
      fold[i][i] = 1;
    }
    return fold;
  }

  /** The matrix that follows the fold; null unless every row is even or odd. */
  private static double @Nullable [][] folded(double[][] matrix) {
    int size = matrix[0].length;
    if (size < 16 || matrix.length < 16) {
      return null;
    }
    double[][] folded = new double[matrix.length][size];
    for (int r = 0; r < matrix.length; r++) {
      double[] row = matrix[r];
      double even = 0;
      double odd = 0;
      for (int i = 0; i < size; i++) {
        even += Math.abs(row[i] + row[size - 1 - i]);
        odd += Math.abs(row[i] - row[size - 1 - i]);
      }
      if (Math.min(even, odd) > MIRRORED * Math.max(even, odd)) {
        return null;
      }
      for (int i = 0; i < (size + 1) / 2; i++) {
        int mirror = size - 1 - i;
        if (even >= odd) {
          folded[r][i] = (row[i] + row[mirror]) / 2;
        } else {
          folded[r][mirror] = (row[i] - row[mirror]) / 2;
        }
      }
    }
    return folded;
  }
}
