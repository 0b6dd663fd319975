package org.mh3d.base.math;

/**
 * The one rule by which the data demand a parameter: a likelihood-ratio test, with the variance
 * raised by the model's own error as in quasi-likelihood (Wedderburn 1974).
 */
public final class Significance {
  /** Chance passes so many standard deviations three times in 100,000. */
  public static final double DEVIATIONS = 4;

  /**
   * A model's error is as smooth as the signal, so around one source it has only about so many
   * independent values: a few lobes in each part of each harmonic.
   */
  public static final double LOBES = 48;

  private Significance() {}

  /**
   * The variance that a fitted quantity sees, if white noise and a smooth error add up.
   *
   * @param excess the residual's energy beyond that of the noise
   */
  public static double dispersion(double noiseVariance, double excess) {
    return noiseVariance + Math.max(0, excess) / LOBES;
  }

  /**
   * What so many parameters must take off χ², in units of the {@link #dispersion}. It is Wilson and
   * Hilferty's quantile of the χ² distribution.
   */
  public static double threshold(double parameters) {
    double variance = 2.0 / (9 * parameters);
    return parameters * Math.pow(1 - variance + DEVIATIONS * Math.sqrt(variance), 3);
  }
}
