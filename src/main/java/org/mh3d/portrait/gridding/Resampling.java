package org.mh3d.portrait.gridding;

import java.util.Arrays;
import org.mh3d.base.kernel.RowKernels;

/**
 * Takes samples along a line to evenly spaced targets. Samples that crowd one place are averaged
 * first, so that all of them count against the noise.
 */
final class Resampling {
  private final int[] order;
  private final int[] binEnds;
  private final Kriging.Stencil[] stencils;

  /**
   * Plans it for samples in any order; a NaN position means no sample.
   *
   * @param spacing the usual distance between samples, or between targets if that is more
   * @param binMm samples within this of the first of them are averaged
   */
  Resampling(
      double[] positions,
      int[] directions,
      double[] targets,
      double spacing,
      double binMm,
      boolean onLattice) {
    order = ascendingOrder(positions);
    int[] ends = new int[order.length];
    double[] centres = new double[order.length];
    int[] headings = new int[order.length];
    int bins = 0;
    for (int start = 0, end = 1; end <= order.length; end++) {
      if (end == order.length || positions[order[end]] - positions[order[start]] > binMm) {
        for (int i = start; i < end; i++) {
          centres[bins] += positions[order[i]] / (end - start);
          headings[bins] += directions[order[i]];
        }
        headings[bins] = Integer.signum(headings[bins]);
        ends[bins++] = end;
        start = end;
      }
    }
    binEnds = Arrays.copyOf(ends, bins);
    stencils =
        new Kriging(Arrays.copyOf(centres, bins), headings, spacing).stencils(targets, onLattice);
  }

  /** An insertion sort, since samples come in order, or in reverse order, but for jitter. */
  private static int[] ascendingOrder(double[] positions) {
    int[] order = new int[positions.length];
    boolean reversed = positions[0] > positions[positions.length - 1];
    int count = 0;
    for (int n = 0; n < positions.length; n++) {
      int i = reversed ? positions.length - 1 - n : n;
      if (!Double.isNaN(positions[i])) {
        int place = count++;
        for (; place > 0 && positions[order[place - 1]] > positions[i]; place--) {
          order[place] = order[place - 1];
        }
        order[place] = i;
      }
    }
    return Arrays.copyOf(order, count);
  }

  /** Resamples rows that each hold many values of one sample. A target not covered gets NaN. */
  float[][] apply(float[][] samples, int length) {
    float[][] bins = new float[binEnds.length][];
    float[][] rows = new float[Math.max(order.length, Kriging.NEIGHBOURS)][];
    float[] weights = new float[rows.length];
    for (int bin = 0, start = 0; bin < bins.length; start = binEnds[bin++]) {
      int count = binEnds[bin] - start;
      for (int i = 0; i < count; i++) {
        rows[i] = samples[order[start + i]];
        weights[i] = 1f / count;
      }
      bins[bin] = combined(rows, weights, count, length);
    }
    float[][] values = new float[stencils.length][];
    for (int t = 0; t < values.length; t++) {
      int count = stencils[t].weights().length;
      System.arraycopy(bins, stencils[t].first(), rows, 0, count);
      System.arraycopy(stencils[t].weights(), 0, weights, 0, count);
      values[t] = combined(rows, weights, count, length);
    }
    return values;
  }

  private static float[] combined(float[][] rows, float[] weights, int count, int length) {
    if (count == 1) {
      return rows[0];
    }
    float[] sum = new float[length];
    if (count == 0) {
      Arrays.fill(sum, Float.NaN);
    } else {
      RowKernels.combine(rows, weights, count, sum, length);
    }
    return sum;
  }
}
