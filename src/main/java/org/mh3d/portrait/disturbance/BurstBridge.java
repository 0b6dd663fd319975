package org.mh3d.portrait.disturbance;

import java.util.Arrays;
import java.util.stream.IntStream;
import org.mh3d.base.math.Cholesky;

/**
 * Bridges the periods of a burst. At each phase of the drive the signal is smooth from period to
 * period, so a gap gets the values that make its differences least.
 */
final class BurstBridge {
  private static final double[] DIFFERENCE = {-1, 3, -3, 1};

  /** Over more periods, a curved bridge would magnify the noise. */
  static final int LONGEST_CURVED = 6;

  /** A gap is long enough if the longest leaves no less than this share of its roughness. */
  private static final double ENOUGH = 0.6;

  /** A long burst reaches as far as differences have this share of the largest energy. */
  private static final double FADED = 1e-3;

  private final double[][] series;
  private final int length;

  /** Half the slope of the squared differences towards each value. */
  private final double[][] slopes;

  /** Each difference's square, summed over the series. */
  private final double[] energies;

  private BurstBridge(double[][] series) {
    this.series = series;
    length = series[0].length;
    slopes = new double[series.length][length];
    energies = new double[length - DIFFERENCE.length + 1];
    for (int s = 0; s < series.length; s++) {
      for (int p = 0; p < energies.length; p++) {
        double value = 0;
        for (int j = 0; j < DIFFERENCE.length; j++) {
          value += DIFFERENCE[j] * series[s][p + j];
        }
        energies[p] += value * value;
        for (int j = 0; j < DIFFERENCE.length; j++) {
          slopes[s][p + j] += DIFFERENCE[j] * value;
        }
      }
    }
  }

  /**
   * Finds the fewest periods that hold a burst, overwrites them and returns them.
   *
   * @param series {@code [phase and receiver][period]}, with clean periods at either end if any
   */
  static int[] over(double[][] series) {
    BurstBridge curved = new BurstBridge(series);
    int longest = Math.min(LONGEST_CURVED, curved.length - DIFFERENCE.length);
    Gap best = curved.bestGap(longest);
    double quiet = Math.min(curved.energies[0], curved.energies[curved.energies.length - 1]);
    double worst = Arrays.stream(curved.energies).max().orElseThrow();
    if (best.left <= Math.max(FADED * worst, 10 * quiet * curved.length)) {
      // A burst that needs the longest gap may reach beyond it, and a curve would magnify the rest.
      for (int size = 1; size < longest; size++) {
        Gap gap = curved.bestGap(size);
        if (ENOUGH * gap.left <= best.left) {
          return curved.build(gap);
        }
      }
    }
    int[] rough =
        IntStream.range(0, curved.energies.length)
            .filter(p -> curved.energies[p] >= Math.min(worst, Math.max(FADED * worst, 10 * quiet)))
            .toArray();
    // A difference starts up to three periods before the burst that it sees.
    int first = rough[0] == 0 ? 0 : rough[0] + 1;
    int end =
        Math.min(curved.length - (first == 0 ? 1 : 0), rough[rough.length - 1] + DIFFERENCE.length);
    return straight(series, first, end);
  }

  private static int[] straight(double[][] series, int first, int end) {
    for (double[] values : series) {
      double before = values[first > 0 ? first - 1 : end];
      double after = end < values.length ? values[end] : before;
      for (int p = first; p < end; p++) {
        values[p] = before + (after - before) * (p - first + 1) / (end - first + 1);
      }
    }
    return IntStream.range(first, end).toArray();
  }

  /** Some periods, and the roughness that a bridge over them leaves. */
  private record Gap(int first, int size, double left) {}

  private Gap bestGap(int size) {
    Gap best = new Gap(0, 0, Arrays.stream(energies).sum());
    for (int first = 0; size > 0 && first + size <= length; first++) {
      double left = left(first, size);
      best = left < best.left ? new Gap(first, size, left) : best;
    }
    return best;
  }

  private double left(int first, int size) {
    Cholesky curvature = curvature(first, size);
    double left = Arrays.stream(energies).sum();
    for (double[] slope : slopes) {
      for (double part : curvature.halfSolve(Arrays.copyOfRange(slope, first, first + size))) {
        left -= part * part;
      }
    }
    return Math.max(0, left);
  }

  private Cholesky curvature(int first, int size) {
    double[][] matrix = new double[size][size];
    for (int i = 0; i < size; i++) {
      for (int j = 0; j <= i; j++) {
        int last = Math.min(energies.length - 1, first + j);
        for (int p = Math.max(0, first + i - DIFFERENCE.length + 1); p <= last; p++) {
          matrix[i][j] += DIFFERENCE[first + i - p] * DIFFERENCE[first + j - p];
        }
      }
    }
    return new Cholesky(matrix);
  }

  /** A curve magnifies the noise, so it bends only as far as the signal stands out from that. */
  private int[] build(Gap gap) {
    if (gap.size == 0) {
      return new int[0];
    }
    double[][] impulses = new double[length][length];
    for (int p = 0; p < length; p++) {
      impulses[p][p] = 1;
    }
    BurstBridge white = new BurstBridge(impulses);
    double noise = gap.left / white.left(gap.first, gap.size) * energy(white.bends(gap));
    double[][] bends = bends(gap);
    double kept = energy(bends) > noise ? 1 - noise / energy(bends) : 0;
    for (int s = 0; s < series.length; s++) {
      for (int i = 0; i < gap.size; i++) {
        series[s][gap.first + i] += kept * bends[s][i];
      }
    }
    return IntStream.range(gap.first, gap.first + gap.size).toArray();
  }

  /** Bridges a gap with straight lines, and returns how far the smoothest curves lie from them. */
  private double[][] bends(Gap gap) {
    Cholesky curvature = curvature(gap.first, gap.size);
    double[][] bends = new double[series.length][];
    for (int s = 0; s < series.length; s++) {
      bends[s] = curvature.solve(Arrays.copyOfRange(slopes[s], gap.first, gap.first + gap.size));
      for (int i = 0; i < gap.size; i++) {
        bends[s][i] = series[s][gap.first + i] - bends[s][i];
      }
    }
    straight(series, gap.first, gap.first + gap.size);
    for (int s = 0; s < series.length; s++) {
      for (int i = 0; i < gap.size; i++) {
        bends[s][i] -= series[s][gap.first + i];
      }
    }
    return bends;
  }

  private static double energy(double[][] values) {
    return Arrays.stream(values).flatMapToDouble(Arrays::stream).map(value -> value * value).sum();
  }
}
