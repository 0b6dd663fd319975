package org.mh3d.base.math;

import java.util.stream.IntStream;

/** Picks among many items in steps of the golden ratio, which fall in step with no grid. */
public final class Subsample {
  private static final double GOLDEN = (Math.sqrt(5) - 1) / 2;

  /** So many give a mean to a sixteenth of their scatter. */
  private static final int FOR_A_MEAN = 256;

  private Subsample() {}

  /** The numbers of enough items for their mean; all of few. */
  public static IntStream forMean(int count) {
    return IntStream.range(0, Math.min(count, FOR_A_MEAN)).map(i -> pick(i, FOR_A_MEAN, count));
  }

  /** The number of the i-th item, if at most so many are taken. */
  static int pick(int i, int most, int count) {
    double turn = i * GOLDEN;
    return count <= most ? i : (int) ((turn - (int) turn) * count);
  }
}
