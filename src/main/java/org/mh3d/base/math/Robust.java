package org.mh3d.base.math;

import java.util.function.IntToDoubleFunction;

/** Statistics that a few bright values do not move. */
public final class Robust {
  /** A normal distribution's median absolute value, in standard deviations. */
  private static final double MEDIAN_DEVIATION = 0.67449;

  /** The share of a normal distribution that is more than one standard deviation below its mean. */
  private static final double ONE_BELOW = 0.1587;

  /** Where the 99th percentile of a normal variable's size lies. */
  private static final double NORMAL_99 = 2.576;

  /** So many values give a quantile to about 2%; more are wasted. */
  public static final int ENOUGH = 4001;

  private Robust() {}

  /** A quantile of {@code count} values, from a scattered subset where they are many; 0 of none. */
  public static double quantile(int count, IntToDoubleFunction value, double share) {
    double[] taken = new double[Math.min(count, ENOUGH)];

    int known = 0;
    for (int i = 0; i < taken.length; i++) {
      taken[known] = value.applyAsDouble(Subsample.pick(i, ENOUGH, count));
      known += Double.isNaN(taken[known]) ? 0 : 1;
    }
    return known == 0 ? 0 : select(taken, known, (int) Math.round(share * (known - 1)));
  }

  /** Hoare's selection. In a cold JVM, 100 medians take 31 ms, and 39 ms with Commons Math's. */
  private static double select(double[] values, int count, int rank) {
    int low = 0;
    int high = count - 1;
    while (low < high) {
      int split = partition(values, low, high);
      if (rank <= split) {
        high = split;
      } else {
        low = split + 1;
      }
    }
    return values[rank];
  }

  /** Returns a place before {@code high}, up to which no value is above any that follows. */
  private static int partition(double[] values, int low, int high) {
    double pivot = values[(low + high) / 2];
    int left = low - 1;
    int right = high + 1;
    while (true) {
      do {
        left++;
      } while (values[left] < pivot);
      do {
        right--;
      } while (values[right] > pivot);
      if (left >= right) {
        return right;
      }
      double moved = values[left];
      values[left] = values[right];
      values[right] = moved;
    }
  }

  public static double median(int count, IntToDoubleFunction value) {
    return quantile(count, value, 0.5);
  }

  /** The standard deviation of noise about zero. NaN values are left out. */
  public static double spread(int count, IntToDoubleFunction value) {
    return median(count, i -> Math.abs(value.applyAsDouble(i))) / MEDIAN_DEVIATION;
  }

  /**
   * The standard deviation of uneven noise about zero, where it is strong: that of its top percent.
   */
  public static double highestSpread(int count, IntToDoubleFunction value) {
    return quantile(count, i -> Math.abs(value.applyAsDouble(i)), 0.99) / NORMAL_99;
  }

  /** The standard deviation of noise to which sources only add: that of its lower half. */
  public static double lowerSpread(int count, IntToDoubleFunction value) {
    return median(count, value) - quantile(count, value, ONE_BELOW);
  }
}
