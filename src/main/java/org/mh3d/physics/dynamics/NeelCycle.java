package org.mh3d.physics.dynamics;

import org.apache.commons.math3.analysis.integration.gauss.GaussIntegrator;
import org.apache.commons.math3.analysis.integration.gauss.GaussIntegratorFactory;

/**
 * Néel relaxation: cores that cannot turn, with easy axes in all directions. Each moment hops
 * between its {@link Wells}, by the master equation of two states.
 */
final class NeelCycle implements Cycle {
  /** Gilbert's damping, and the electron's gyromagnetic ratio in rad/s/mT. */
  private static final double DAMPING = 0.1;

  private static final double GYROMAGNETIC = 1.76e8;

  /**
   * Gauss's rule gives the axes' cosines to the field, and the midpoint rule their azimuths.
   * Gauss's nodes crowd at a right angle to it, which is where a strong field still lets a moment
   * hop.
   */
  private static final GaussIntegrator COSINES = new GaussIntegratorFactory().legendre(8, 0, 1);

  private static final int AZIMUTHS = 6;

  private final Wells wells;
  private final double[] drive;

  /** The time step over that of free diffusion (Brown 1963). */
  private final double step;

  NeelCycle(Wells wells, Drive driven) {
    this.wells = wells;
    drive = driven.period();
    double freeSeconds =
        driven.betaPerMt() * (1 + DAMPING * DAMPING) / (2 * DAMPING * GYROMAGNETIC);
    step = 1 / (driven.frequencyHz() * drive.length * freeSeconds);
  }

  @Override
  public double[][] moment(double x, double z) {
    double[][] moment = new double[2][drive.length];
    Axes axes = new Axes(x, z, moment);
    double pole = Math.atan2(x, Math.hypot(z, drive[0] / 2));
    for (int c = 0; c < COSINES.getNumberOfPoints(); c++) {
      double cosine = COSINES.getPoint(c);
      for (int a = 0; a < AZIMUTHS; a++) {
        double side = Math.sqrt(1 - cosine * cosine) * Math.cos(Math.PI * (a + 0.5) / AZIMUTHS);
        axes.add(
            cosine * Math.sin(pole) + side * Math.cos(pole),
            cosine * Math.cos(pole) - side * Math.sin(pole),
            COSINES.getWeight(c) / AZIMUTHS);
      }
    }
    return moment;
  }

  /** The sum over the easy axes in one static field. */
  private final class Axes {
    private final double x;
    private final double z;
    private final double[][] sum;

    /** For the first half of the period, which the second mirrors. */
    private final double[] numbers = new double[Wells.NUMBERS * drive.length / 2];

    private final double[] upper = new double[drive.length];
    private final double[] kept = new double[drive.length];
    private final double[] trailing = new double[drive.length];

    Axes(double x, double z, double[][] sum) {
      this.x = x;
      this.z = z;
      this.sum = sum;
    }

    void add(double axisX, double axisZ, double weight) {
      hop(axisX, axisZ);
      for (int n = 0; n < drive.length; n++) {
        int first = Wells.NUMBERS * Math.min(n, drive.length - 1 - n);
        double field = z + drive[n];
        double across = mean(first + Wells.UPPER_ACROSS, upper[n]);
        double along =
            mean(first + Wells.UPPER_ALONG, upper[n]) - across * (x * axisX + field * axisZ);
        sum[0][n] += weight * (along * axisZ + across * field);
        sum[1][n] += weight * (along * axisX + across * x);
      }
    }

    /** Of a number of the upper well, which that of the lower follows. */
    private double mean(int place, double upperShare) {
      return numbers[place + 1] + upperShare * (numbers[place] - numbers[place + 1]);
    }

    /** Finds the upper well's share through the period. */
    private void hop(double axisX, double axisZ) {
      int half = drive.length / 2;
      for (int n = 0; n < half; n++) {
        double field = z + drive[n];
        double along = x * axisX + field * axisZ;
        wells.at(
            along,
            Math.sqrt(Math.max(0, x * x + field * field - along * along)),
            numbers,
            Wells.NUMBERS * n);
        upper[n] = numbers[Wells.NUMBERS * n + Wells.UPPER_SHARE];
        upper[drive.length - 1 - n] = upper[n];
      }
      for (int n = 0; n <= half; n++) {
        double hops =
            step
                * Math.sqrt(
                    numbers[Wells.NUMBERS * Math.max(0, n - 1) + Wells.RATE]
                        * numbers[Wells.NUMBERS * Math.min(half - 1, n) + Wells.RATE]);
        // One over the exponential's series is several times quicker, and right at both ends.
        double series = 1 + hops * (0.5 + hops * (1 / 6.0 + hops / 24));
        kept[n] = 1 / (1 + hops * series);
        trailing[n] = kept[n] * series;
        int mirrored = n == 0 ? 0 : drive.length - n;
        kept[mirrored] = kept[n];
        trailing[mirrored] = trailing[n];
      }
      PeriodicLag.follow(upper, kept, trailing);
    }
  }
}
