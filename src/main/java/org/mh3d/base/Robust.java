package org.mh3d.base;

import java.util.Arrays;
import java.util.function.IntToDoubleFunction;

/** Statistics that a few bright values do not move. */
public final class Robust {
  /** A normal distribution's median absolute value, in standard deviations. */
  private static final double MEDIAN_DEVIATION = 0.67449;

  /** So many values give a quantile to about 2%; sorting more is wasted. */
  private static final int ENOUGH = 4001;

  private Robust() {}

  /** A quantile of {@code count} values, from a scattered subset where they are many; 0 of none. */
  public static double quantile(int count, IntToDoubleFunction value, double share) {
    double[] taken = new double[Math.min(count, ENOUGH)];
    // The golden ratio never falls in step with a raster, as a fixed stride would.
    double golden = (Math.sqrt(5) - 1) / 2;
    for (int i = 0; i < taken.length; i++) {
      double turn = i * golden;
      taken[i] = value.applyAsDouble(count <= ENOUGH ? i : (int) ((turn - (int) turn) * count));
    }
    Arrays.sort(taken);
    int finite = taken.length;
    while (finite > 0 && Double.isNaN(taken[finite - 1])) {
      finite--;
    }
    return finite == 0 ? 0 : taken[(int) Math.round(share * (finite - 1))];
  }

  public static double median(int count, IntToDoubleFunction value) {
    return quantile(count, value, 0.5);
  }

  /** The standard deviation of noise about zero. NaN values are left out. */
  public static double spread(int count, IntToDoubleFunction value) {
    return median(count, i -> Math.abs(value.applyAsDouble(i))) / MEDIAN_DEVIATION;
  }
}
