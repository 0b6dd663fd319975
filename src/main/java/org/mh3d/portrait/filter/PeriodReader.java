package org.mh3d.portrait.filter;

import org.mh3d.scan.Signal;

/** Hands out ascending periods of a signal, which it reads a block at a time. */
final class PeriodReader {
  private final Signal signal;
  private final int endPeriod;
  private final int blockPeriods;
  private float[][] block = new float[0][];
  private int blockStart;
  private int blockEnd;

  PeriodReader(Signal signal, int endPeriod, int blockPeriods) {
    this.signal = signal;
    this.endPeriod = endPeriod;
    this.blockPeriods = blockPeriods;
  }

  /** Adds a multiple of one period to {@code sums[receiver][sample]}, and returns its energy. */
  double add(int period, double weight, double[][] sums) {
    if (period >= blockEnd) {
      blockStart = period;
      blockEnd = Math.min(endPeriod, period + blockPeriods);
      block = signal.read(blockStart, blockEnd - blockStart);
    }
    double energy = 0;
    for (int receiver = 0; receiver < sums.length; receiver++) {
      double[] sum = sums[receiver];
      float[] volts = block[receiver];
      int start = (period - blockStart) * sum.length;
      for (int v = 0; v < sum.length; v++) {
        sum[v] += weight * volts[start + v];
        energy += (double) volts[start + v] * volts[start + v];
      }
    }
    return energy;
  }
}
