package org.mh3d.reconstruction.adapt;

import java.util.Arrays;
import org.mh3d.solve.SparsityWeight;

/**
 * The misfit near the present states, as a quadratic in each site's parameters, with the iron free
 * to follow them. Site s's parameter p is number s·count + p.
 */
final class Linearisation {
  /** Half the misfit's slope downhill, and half its curvature. */
  final double[] pull;

  final double[][] curvature;
  final Responses responses;

  /** By site: its iron before the penalties shrank it, and the norm of its signal. */
  final double[] irons;

  final double[] signals;

  /** By site: the energy of the residual around it beyond noise. */
  final double[] excesses;

  /** The same for the whole scan, as far as it is beyond the doubt of the noise's level. */
  final double excess;

  /** How many the scan has. */
  final long numbers;

  /**
   * Takes what is known of a residual Aρ − d that no iron at the sites can lessen.
   *
   * @param products its product with each parameter's signal
   * @param energy its own, in so many numbers
   */
  Linearisation(
      Responses responses,
      double[] irons,
      double[] products,
      double[] excesses,
      double energy,
      long numbers) {
    this.responses = responses;
    this.irons = irons;
    this.excesses = excesses;
    this.numbers = numbers;
    excess = energy - SparsityWeight.MOST_NOISE * numbers;
    signals = new double[irons.length];
    Arrays.setAll(signals, s -> irons[s] * Math.sqrt(responses.squares()[s]));
    int count = products.length / irons.length;
    pull = new double[products.length];
    curvature = new double[pull.length][pull.length];
    for (int i = 0; i < pull.length; i++) {
      pull[i] = -irons[i / count] * products[i];
      for (int j = 0; j < pull.length; j++) {
        curvature[i][j] = irons[i / count] * irons[j / count] * responses.overlaps()[i][j];
      }
    }
  }
}
