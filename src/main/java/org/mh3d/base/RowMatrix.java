package org.mh3d.base;

import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/**
 * A small matrix that combines long rows of numbers: out[r] = Σ m[r][c]·in[c]. Its zeros cost
 * nothing. Nearly all of the product's arithmetic runs through it.
 */
public final class RowMatrix {
  /** Entries this far below the largest are rounding dust, lost in a float anyway. */
  private static final double NEGLIGIBLE = 1e-9;

  private final int columnCount;
  private final int[][] columns;
  private final float[][] factors;

  public RowMatrix(double[][] entries) {
    columnCount = entries[0].length;
    columns = new int[entries.length][];
    factors = new float[entries.length][];
    double largest = 0;
    for (double[] row : entries) {
      for (double entry : row) {
        largest = Math.max(largest, Math.abs(entry));
      }
    }
    int[] kept = new int[columnCount];
    float[] values = new float[columnCount];
    for (int r = 0; r < entries.length; r++) {
      int count = 0;
      for (int c = 0; c < columnCount; c++) {
        if (Math.abs(entries[r][c]) > NEGLIGIBLE * largest) {
          kept[count] = c;
          values[count++] = (float) entries[r][c];
        }
      }
      columns[r] = Arrays.copyOf(kept, count);
      factors[r] = Arrays.copyOf(values, count);
    }
  }

  public int rowCount() {
    return columns.length;
  }

  public int columnCount() {
    return columnCount;
  }

  public RowMatrix transposed() {
    double[][] entries = new double[columnCount][rowCount()];
    for (int r = 0; r < columns.length; r++) {
      for (int j = 0; j < columns[r].length; j++) {
        entries[columns[r][j]][r] = factors[r][j];
      }
    }
    return new RowMatrix(entries);
  }

  /** The output rows that any of these input rows reach. */
  public boolean[] reachedBy(boolean[] inputs) {
    boolean[] reached = new boolean[rowCount()];
    for (int r = 0; r < reached.length; r++) {
      for (int c : columns[r]) {
        reached[r] |= inputs[c];
      }
    }
    return reached;
  }

  /** Overwrites the first {@code length} numbers of each output row. */
  public void apply(float[][] in, float[][] out, int length) {
    apply(in, null, out, null, length);
  }

  /**
   * The same, for some rows only.
   *
   * @param live the input rows to read, the others being zero; null for all
   * @param wanted the output rows to write; null for all
   */
  public void apply(
      float[][] in,
      boolean @Nullable [] live,
      float[][] out,
      boolean @Nullable [] wanted,
      int length) {
    float[][] rows = new float[columnCount + 1][];
    float[] weights = new float[columnCount + 1];
    for (int r = 0; r < columns.length; r++) {
      if (wanted != null && !wanted[r]) {
        continue;
      }
      int count = 0;
      for (int j = 0; j < columns[r].length; j++) {
        if (live == null || live[columns[r][j]]) {
          rows[count] = in[columns[r][j]];
          weights[count++] = factors[r][j];
        }
      }
      combine(rows, weights, count, out[r], length);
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
