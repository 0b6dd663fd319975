package org.mh3d.base.kernel;

import java.util.Arrays;
import org.mh3d.base.parallel.Scratch;

/** Rows of a matrix that read the same inputs, and go through a {@link RowLoop} together. */
final class RowGroup {

  /** Stands in for a row that the group lacks. */
  private static final Scratch SPARE = new Scratch();

  private final RowLoop loop;
  private final int[] rows;

  /** A multiple of three; padded with zero factors. */
  private final int[] columns;

  /** In the order in which the loop reads them. */
  private final float[] factors;

  RowGroup(RowLoop loop, int[] rows, int[] used, double[][] entries) {
    this.loop = loop;
    this.rows = rows;
    int step = RowLoop.INPUTS;
    columns = Arrays.copyOf(used, (used.length + step - 1) / step * step);
    Arrays.fill(columns, used.length, columns.length, used[0]);
    factors = new float[columns.length * loop.outputs];
    for (int r = 0; r < rows.length; r++) {
      for (int j = 0; j < used.length; j++) {
        factors[(j - j % step) * loop.outputs + r * step + j % step] =
            (float) entries[rows[r]][used[j]];
      }
    }
  }

  int columnCount() {
    return columns.length;
  }

  /** The group's output rows, set to zero. */
  float[][] cleared(float[][] out, int length) {
    float[][] own = new float[loop.outputs][];
    for (int r = 0; r < own.length; r++) {
      own[r] = r < rows.length ? out[rows[r]] : SPARE.atLeast(length);
      RowKernels.clear(own[r], length);
    }
    return own;
  }

  /** Adds the terms between two multiples of three to the group's own rows. */
  void add(float[][] in, float[][] own, int length, int from, int to) {
    for (int j = from; j < Math.min(to, columns.length); j += RowLoop.INPUTS) {
      loop.add(
          own,
          factors,
          j * loop.outputs,
          in[columns[j]],
          in[columns[j + 1]],
          in[columns[j + 2]],
          length);
    }
  }
}
