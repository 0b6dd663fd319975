package org.mh3d.operator.separable;

import java.util.Arrays;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;
import org.mh3d.base.Axis;
import org.mh3d.base.kernel.Elementwise;
import org.mh3d.base.kernel.RowMatrix;
import org.mh3d.base.math.Matrices;
import org.mh3d.base.parallel.Parallel;

/**
 * A matrix that acts along one axis. Where its rows, or its columns, are each even or odd, it folds
 * the axis about its middle, which halves the arithmetic.
 */
public final class AxisMap {
  /** Positions stored as floats are mirror images only to about this share. */
  private static final double MIRRORED = 1e-5;

  /** With fewer rows or columns, a fold costs more than it saves. */
  private static final int LEAST_FOLDED = 16;

  /**
   * The side that is folded: sums of mirrored rows in its first half, differences in its second.
   */
  private enum Fold {
    NONE,
    INPUTS,
    OUTPUTS
  }

  private final double[][] entries;
  private final Fold fold;
  private final RowMatrix matrix;
  private @Nullable AxisMap transposed;

  public AxisMap(double[][] entries) {
    this.entries = entries;
    double[][] ofInputs = folded(entries);
    double[][] ofOutputs = ofInputs == null ? folded(Matrices.transposed(entries)) : null;
    if (ofInputs != null) {
      fold = Fold.INPUTS;
      matrix = new RowMatrix(ofInputs);
    } else if (ofOutputs != null) {
      fold = Fold.OUTPUTS;
      matrix = new RowMatrix(Matrices.transposed(ofOutputs));
    } else {
      fold = Fold.NONE;
      matrix = new RowMatrix(entries);
    }
  }

  /** Makes three maps at once, by axis index. */
  public static AxisMap[] alongEach(Function<Axis, AxisMap> map) {
    AxisMap[] maps = new AxisMap[3];
    Parallel.forEach(3, a -> maps[a] = map.apply(Axis.ALL.get(a)));
    return maps;
  }

  public int inputs() {
    return entries[0].length;
  }

  public int outputs() {
    return entries.length;
  }

  public AxisMap transposed() {
    AxisMap known = transposed;
    if (known == null) {
      known = new AxisMap(Matrices.transposed(entries));
      transposed = known;
    }
    return known;
  }

  /** The map of some inputs only. A solver needs its transpose too, which this thread makes now. */
  AxisMap ofInputs(int[] kept) {
    if (kept.length == inputs()) {
      return this;
    }
    double[][] some = new double[outputs()][];
    for (int r = 0; r < some.length; r++) {
      some[r] = Matrices.picked(entries[r], kept);
    }
    AxisMap restricted = new AxisMap(some);
    restricted.transposed = new AxisMap(Matrices.transposed(some));
    return restricted;
  }

  /** Maps the start of a bank's input rows, which it may overwrite, to its output rows. */
  public void apply(RowBuffers bank, int length) {
    if (fold == Fold.INPUTS) {
      fold(bank.in(), inputs(), length);
    }
    matrix.apply(bank.in(), bank.out(), length);
    if (fold == Fold.OUTPUTS) {
      fold(bank.out(), outputs(), length);
    }
  }

  private static void fold(float[][] rows, int count, int length) {
    for (int i = 0; i < count / 2; i++) {
      Elementwise.sumAndDifference(rows[i], rows[count - 1 - i], length);
    }
  }

  /** The matrix that follows the fold; null unless every row is even or odd. */
  private static double @Nullable [][] folded(double[][] matrix) {
    if (matrix[0].length < LEAST_FOLDED || matrix.length < LEAST_FOLDED) {
      return null;
    }
    double[][] folded = new double[matrix.length][];
    for (int r = 0; r < matrix.length; r++) {
      double[] row = folded(matrix[r]);
      if (row == null) {
        return null;
      }
      folded[r] = row;
    }
    return folded;
  }

  private static double @Nullable [] folded(double[] row) {
    int size = row.length;
    double[] folded = new double[size];
    double even = 0;
    double odd = 0;
    for (int i = 0; i < (size + 1) / 2; i++) {
      int mirror = size - 1 - i;
      folded[mirror] = (row[i] - row[mirror]) / 2;
      odd += Math.abs(folded[mirror]);
      folded[i] = (row[i] + row[mirror]) / 2;
      even += Math.abs(folded[i]);
    }
    if (Math.min(even, odd) > MIRRORED * Math.max(even, odd)) {
      return null;
    }
    Arrays.fill(folded, even >= odd ? (size + 1) / 2 : 0, even >= odd ? size : (size + 1) / 2, 0);
    return folded;
  }
}
