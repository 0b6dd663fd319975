package org.mh3d.base.kernel;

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

  /** So many input rows stay in a core's first cache while all outputs read them. */
  private static final int COLUMNS_AT_ONCE = 9;

  private final int rowCount;
  private final int widestGroup;
  private final List<RowGroup> groups = new ArrayList<>();
  private final List<Single> singles = new ArrayList<>();

  private record Single(int row, int[] columns, float[] factors) {
    void apply(float[][] in, float[] out, int length) {
      if (columns.length == 1 && factors[0] == 1) {
        System.arraycopy(in[columns[0]], 0, out, 0, length);
        return;
      }
      float[][] rows = new float[columns.length][];
      for (int j = 0; j < columns.length; j++) {
        rows[j] = in[columns[j]];
      }
      RowKernels.combine(rows, factors, rows.length, out, length);
    }
  }

  public RowMatrix(double[][] entries) {
    this(entries, RowLoop.BEST);
  }

  public RowMatrix(double[][] entries, RowLoop loop) {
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
      int[] rows = new int[loop.outputs];
      rows[0] = row;
      int count = 1;
      BitSet all = used[row];
      // A row joins while the group wastes no more than a quarter of the columns that it reads.
      for (int entered = all.cardinality();
          count < rows.length && next < rowCount && entered > 0;
          next++) {
        BitSet wider = (BitSet) all.clone();
        wider.or(used[(int) order[next]]);
        entered += used[(int) order[next]].cardinality();
        if (3 * (count + 1) * wider.cardinality() > 4 * entered) {
          break;
        }
        all = wider;
        rows[count++] = (int) order[next];
      }
      if (count > 1) {
        groups.add(new RowGroup(loop, Arrays.copyOf(rows, count), indices(all), entries));
      } else {
        int[] columns = indices(used[row]);
        float[] factors = new float[columns.length];
        for (int j = 0; j < columns.length; j++) {
          factors[j] = (float) entries[row][columns[j]];
        }
        singles.add(new Single(row, columns, factors));
      }
    }
    int widest = 0;
    for (RowGroup group : groups) {
      widest = Math.max(widest, group.columnCount());
    }
    widestGroup = widest;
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
    float[][][] own = new float[groups.size()][][];
    for (int from = 0; from < widestGroup; from += COLUMNS_AT_ONCE) {
      for (int g = 0; g < own.length; g++) {
        if (from == 0) {
          own[g] = groups.get(g).cleared(out, length);
        }
        groups.get(g).add(in, own[g], length, from, from + COLUMNS_AT_ONCE);
      }
    }
    for (Single single : singles) {
      single.apply(in, out[single.row], length);
    }
  }
}
