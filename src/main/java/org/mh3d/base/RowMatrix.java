package org.mh3d.base;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.BitSet;
import java.util.List;

/**
 * A small matrix that combines long rows of numbers: out[r] = Σ m[r][c]·in[c]. Its zeros cost
 * nothing. Nearly all of the product's arithmetic runs through it.
 */
public final class RowMatrix {
  /** Entries this far below the largest are rounding dust, lost in a float anyway. */
  private static final double NEGLIGIBLE = 1e-9;

  private final int rowCount;
  private final List<RowPair> pairs = new ArrayList<>();
  private final List<Single> singles = new ArrayList<>();

  private record Single(int row, int[] columns, float[] factors) {}

  public RowMatrix(double[][] entries) {
    rowCount = entries.length;
    BitSet[] used = usedColumns(entries);
    // In this order, rows that read the same inputs come together.
    long[] order = new long[rowCount];
    for (int r = 0; r < rowCount; r++) {
      order[r] = (long) (used[r].nextSetBit(0) + 1) << 32 | r;
    }
    Arrays.sort(order);
    int next = 0;
    while (next < rowCount) {
      int row = (int) order[next++];
      int other = next < rowCount ? (int) order[next] : row;
      BitSet both = (BitSet) used[row].clone();
      both.or(used[other]);
      if (other != row
          && !both.isEmpty()
          && 3 * both.cardinality() <= 2 * (used[row].cardinality() + used[other].cardinality())) {
        pairs.add(new RowPair(row, other, indices(both), entries));
        next++;
      } else {
        int[] columns = indices(used[row]);
        float[] factors = new float[columns.length + 1];
        for (int j = 0; j < columns.length; j++) {
          factors[j] = (float) entries[row][columns[j]];
        }
        singles.add(new Single(row, columns, factors));
      }
    }
  }

  private static BitSet[] usedColumns(double[][] entries) {
    double largest = 0;
    for (double[] row : entries) {
      largest = Math.max(largest, largestSize(row));
    }
    BitSet[] used = new BitSet[entries.length];
    for (int r = 0; r < used.length; r++) {
      used[r] = above(entries[r], NEGLIGIBLE * largest);
    }
    return used;
  }

  private static double largestSize(double[] row) {
    double largest = 0;
    for (double entry : row) {
      largest = Math.max(largest, Math.abs(entry));
    }
    return largest;
  }

  private static BitSet above(double[] row, double level) {
    BitSet used = new BitSet(row.length);
    for (int c = 0; c < row.length; c++) {
      if (Math.abs(row[c]) > level) {
        used.set(c);
      }
    }
    return used;
  }

  private static int[] indices(BitSet set) {
    int[] indices = new int[set.cardinality()];
    for (int i = 0, bit = set.nextSetBit(0); bit >= 0; bit = set.nextSetBit(bit + 1)) {
      indices[i++] = bit;
    }
    return indices;
  }

  public int rowCount() {
    return rowCount;
  }

  /** Overwrites the first {@code length} numbers of each output row. */
  public void apply(float[][] in, float[][] out, int length) {
    for (RowPair pair : pairs) {
      pair.apply(in, out, length);
    }
    for (Single single : singles) {
      float[][] rows = new float[single.factors.length][];
      for (int j = 0; j < single.columns.length; j++) {
        rows[j] = in[single.columns[j]];
      }
      combine(rows, single.factors, single.columns.length, out[single.row], length);
    }
  }

  /**
   * out = Σ weights[j]·rows[j] over the first {@code count} rows. Both arrays need one spare place
   * after those, which this overwrites.
   */
  public static void combine(float[][] rows, float[] weights, int count, float[] out, int length) {
    if (count == 0) {
      Arrays.fill(out, 0, length, 0);
      return;
    }
    rows[count] = rows[0];
    weights[count] = 0;
    RowKernels.set2(out, length, weights[0], rows[0], weights[1], rows[1]);
    int j = 2;
    for (; j + 3 <= count; j += 4) {
      RowKernels.add4(out, length, weights, rows, j);
    }
    if (j < count) {
      RowKernels.add2(out, length, weights[j], rows[j], weights[j + 1], rows[j + 1]);
    }
  }
}
