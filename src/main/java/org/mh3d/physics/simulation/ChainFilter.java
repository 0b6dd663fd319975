package org.mh3d.physics.simulation;

import org.apache.commons.math3.complex.Complex;

/**
 * A simulated receive chain: a gain, a first-order low-pass, a delay and a phase.
 *
 * @param cornerHarmonic the low-pass corner, in multiples of the drive frequency
 */
public record ChainFilter(
    double gain, double cornerHarmonic, double delayPeriods, double phaseRad) {
  /** Passes every harmonic as it is. */
  public static final ChainFilter IDEAL = new ChainFilter(1, Double.POSITIVE_INFINITY, 0, 0);

  /** Gives each harmonic a gain and a phase of its own, as real electronics do. */
  public static final ChainFilter TYPICAL = new ChainFilter(1, 7, 0.05, 0.9);

  /** The response at a multiple of the drive frequency. */
  public Complex response(double harmonic) {
    return new Complex(0, phaseRad - 2 * Math.PI * delayPeriods * harmonic)
        .exp()
        .multiply(gain)
        .divide(new Complex(1, harmonic / cornerHarmonic));
  }

  /** The same chain with a further delay. */
  public ChainFilter delayed(double periods) {
    return new ChainFilter(gain, cornerHarmonic, delayPeriods + periods, phaseRad);
  }
}
