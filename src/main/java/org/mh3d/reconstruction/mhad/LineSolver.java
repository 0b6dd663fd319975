package org.mh3d.reconstruction.mhad;

/** Finds the native image on one line. */
interface LineSolver {
  /** Where the result is given, in mm. */
  double[] positions();

  /**
   * The native image.
   *
   * @param volts {@code [harmonic][focus position]}; NaN where missing
   */
  double[] solve(double[][] volts);
}
