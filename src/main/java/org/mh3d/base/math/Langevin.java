package org.mh3d.base.math;

/** The Langevin function L(x) = coth x − 1/x. */
public final class Langevin {
  /** Below this the two terms cancel, and the series is exact to rounding. */
  private static final double SERIES_BELOW = 0.02;

  private Langevin() {}

  public static double of(double x) {
    double size = Math.abs(x);
    if (size < SERIES_BELOW) {
      double square = x * x;
      return x * (1.0 / 3 - square * (1.0 / 45 - square * 2 / 945));
    }
    double decay = Math.exp(-2 * size);
    return Math.copySign((1 + decay) / (1 - decay) - 1 / size, x);
  }

  /** The slope L′(x) = 1/x² − 1/sinh² x. */
  public static double slope(double x) {
    double square = x * x;
    if (Math.abs(x) < SERIES_BELOW) {
      return 1.0 / 3 - square * (1.0 / 15 - square * 2 / 189);
    }
    double decay = Math.exp(-2 * Math.abs(x));
    return 1 / square - 4 * decay / ((1 - decay) * (1 - decay));
  }
}
