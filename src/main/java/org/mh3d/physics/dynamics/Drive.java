package org.mh3d.physics.dynamics;

import java.util.Arrays;

/**
 * A sinusoidal drive as one core size meets it. Fields are in units of kT over the core's moment.
 *
 * @param betaPerMt that moment over kT
 * @param highest the last harmonic that is wanted
 */
public record Drive(double betaPerMt, double amplitudeMt, double frequencyHz, int highest) {
  /** Steps of second order err by under 1% in harmonic 5 with this many in half a period. */
  private static final int LEAST_NODES = 48;

  private static final int MOST_NODES = 256;

  double amplitude() {
    return betaPerMt * amplitudeMt;
  }

  /** The drive at the midpoints of equal steps through one period, which starts at its peak. */
  double[] period() {
    int nodes =
        Math.max(Math.max(LEAST_NODES, 3 * highest), (int) Math.min(MOST_NODES, 5 * amplitude()));
    double[] fields = new double[2 * nodes];
    Arrays.setAll(fields, n -> amplitude() * Math.cos(Math.PI * (n + 0.5) / nodes));
    return fields;
  }
}
