package org.mh3d.physics.simulation;

import java.util.Arrays;
import org.apache.commons.math3.complex.Complex;
import org.apache.commons.math3.special.Erf;

/**
 * Turns a finely sampled moment into recorded samples: minus its derivative with respect to the
 * drive's angle, through the chain, a block on the drive frequency and an anti-aliasing filter.
 */
final class Digitiser {
  /** Periods to either side that a sample depends on: 4.5 times the edges' width in time. */
  static final int REACH = 9;

  /** The filters' edges are Gaussian and this wide, in multiples of the drive frequency. */
  private static final double EDGE_WIDTH = 0.08;

  private static final double LOWER_EDGE = 1.4;
  private static final double UPPER_EDGE_BELOW_NYQUIST = 0.2;

  /** The response is summed in steps so fine that the kernel's repeats lie beyond its reach. */
  private static final int STEPS_PER_HARMONIC = 2 * REACH + 1;

  private final int fine;

  /** For each sample of a period, the weights of the fine samples around it. */
  private final double[][] weights;

  /**
   * @param periodic whether the moment is one period that repeats
   */
  Digitiser(ChainFilter chain, double volts, int fine, int samples, boolean periodic) {
    this.fine = fine;
    int periods = periodic ? 1 : STEPS_PER_HARMONIC;
    int before = periodic ? 0 : REACH;
    weights = new double[samples][periods * fine];
    for (int step = periods; step < periods * (samples / 2.0 + 0.25); step++) {
      double harmonic = (double) step / periods;
      double passed =
          edge(harmonic - LOWER_EDGE) * edge(samples / 2.0 - UPPER_EDGE_BELOW_NYQUIST - harmonic);
      Complex response =
          chain.response(harmonic).multiply(new Complex(0, -2 * harmonic * passed * volts));
      double[] cos = new double[periods * fine];
      double[] sin = new double[periods * fine];
      Arrays.setAll(cos, n -> Math.cos(2 * Math.PI * harmonic * n / fine) / cos.length);
      Arrays.setAll(sin, n -> Math.sin(2 * Math.PI * harmonic * n / fine) / sin.length);
      for (int sample = 0; sample < samples; sample++) {
        double time = before + (double) sample / samples;
        Complex turned = response.multiply(new Complex(0, 2 * Math.PI * harmonic * time).exp());
        for (int n = 0; n < cos.length; n++) {
          weights[sample][n] += turned.getReal() * cos[n] + turned.getImaginary() * sin[n];
        }
      }
    }
  }

  /** Writes one period's samples, from the moment that starts {@code period} periods in. */
  void sample(double[] moment, int period, float[] volts, int offset) {
    int start = period * fine;
    for (int sample = 0; sample < weights.length; sample++) {
      double[] weight = weights[sample];
      double even = 0;
      double odd = 0;
      for (int n = 0; n < weight.length; n += 2) {
        even += weight[n] * moment[start + n];
        odd += weight[n + 1] * moment[start + n + 1];
      }
      volts[offset + sample] = (float) (even + odd);
    }
  }

  private static double edge(double distance) {
    return (1 + Erf.erf(distance / (EDGE_WIDTH * Math.sqrt(2)))) / 2;
  }
}
