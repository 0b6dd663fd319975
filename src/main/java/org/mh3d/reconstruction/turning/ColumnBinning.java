package org.mh3d.reconstruction.turning;

import java.util.Arrays;
import org.mh3d.base.Planes;
import org.mh3d.base.Shape;
import org.mh3d.base.kernel.RowKernels;
import org.mh3d.base.kernel.RowLoop;
import org.mh3d.base.parallel.Parallel;
import org.mh3d.operator.LinearOperator;

/**
 * Sums an image's columns into bins. The result has a plane for each bin of each angle, which runs
 * along the columns. Columns of zeros cost nothing.
 */
final class ColumnBinning implements LinearOperator {
  private final Columns columns;
  private final Footprints bins;

  /** Each column that has ever held anything, and whether it does now. */
  private final float[][] copies;

  private final boolean[] filled;

  ColumnBinning(Columns columns, Footprints bins) {
    this.columns = columns;
    this.bins = bins;
    copies = new float[columns.count()][];
    filled = new boolean[columns.count()];
  }

  @Override
  public Shape domain() {
    return columns.shape();
  }

  @Override
  public Shape range() {
    return new Shape(columns.length(), 1, bins.angles() * bins.count());
  }

  @Override
  public void forward(Planes in, Planes out) {
    columns.readAll(in, this::keep);
    Parallel.forEach(bins.angles(), angle -> sum(angle, out.data()));
  }

  private void keep(int column, float[] values) {
    int at = 0;
    while (at < columns.length() && values[at] == 0) {
      at++;
    }
    filled[column] = at < columns.length();
    if (filled[column]) {
      if (copies[column] == null) {
        copies[column] = new float[columns.length()];
      }
      System.arraycopy(values, 0, copies[column], 0, columns.length());
    }
  }

  /** Columns wait until three have the same bins, which then is the hot loop's shape. */
  private void sum(int angle, float[][] out) {
    float[][] sums = Arrays.copyOfRange(out, angle * bins.count(), (angle + 1) * bins.count());
    for (float[] sum : sums) {
      RowKernels.clear(sum, sum.length);
    }
    Waiting[] waiting = new Waiting[sums.length];
    for (int column = 0; column < filled.length; column++) {
      if (filled[column]) {
        int bin = bins.firsts()[angle][column];
        if (waiting[bin] == null) {
          waiting[bin] = new Waiting(Arrays.copyOfRange(sums, bin, bin + Footprints.TAPS));
        }
        waiting[bin].add(copies[column], bins.rests()[angle][column]);
      }
    }
    for (Waiting last : waiting) {
      if (last != null) {
        last.finish();
      }
    }
  }

  private final class Waiting {
    private final float[][] sums;
    private final float[][] rows = new float[Footprints.TAPS][];
    private final float[] weights = new float[Footprints.TAPS * Footprints.TAPS];
    private int count;

    Waiting(float[][] sums) {
      this.sums = sums;
    }

    void add(float[] row, float rest) {
      bins.weigh(rest, weights, count, Footprints.TAPS);
      rows[count++] = row;
      if (count == rows.length) {
        finish();
      }
    }

    void finish() {
      if (count == 0) {
        return;
      }
      for (; count < rows.length; count++) {
        rows[count] = rows[0];
        for (int tap = 0; tap < Footprints.TAPS; tap++) {
          weights[tap * Footprints.TAPS + count] = 0;
        }
      }
      RowLoop.BEST.addSquare(sums, weights, rows, sums[0].length);
      count = 0;
    }
  }

  @Override
  public void adjoint(Planes in, Planes out) {
    columns.writeAll(out, (column, sum) -> gather(in.data(), column, sum));
  }

  private void gather(float[][] sums, int column, float[] values) {
    float[][] rows = new float[Footprints.TAPS * bins.angles()][];
    float[] weights = new float[rows.length];
    for (int angle = 0; angle < bins.angles(); angle++) {
      int bin = bins.firsts()[angle][column];
      System.arraycopy(
          sums, angle * bins.count() + bin, rows, Footprints.TAPS * angle, Footprints.TAPS);
      bins.weigh(bins.rests()[angle][column], weights, Footprints.TAPS * angle, 1);
    }
    RowKernels.combine(rows, weights, rows.length, values, columns.length());
  }
}
