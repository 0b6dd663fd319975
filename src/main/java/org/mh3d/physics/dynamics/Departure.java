package org.mh3d.physics.dynamics;

import java.util.Arrays;
import org.apache.commons.math3.util.FastMath;
import org.mh3d.base.math.Langevin;
import org.mh3d.base.math.Matrices;
import org.mh3d.base.parallel.Parallel;

/**
 * How far the moment of some particles departs from Langevin's equilibrium, as a Fourier series
 * over one drive period, in any static field. It is interpolated in a table, and is zero far out.
 */
public final class Departure {
  /** For each harmonic: the cosine and the sine along the drive, then both across it. */
  public static final int PARTS = 4;

  /** The table's steps in ξ: along the drive within its swing, and across it in asinh(ξ/2). */
  private static final double STEP_ALONG = 0.7;

  private static final double STEP_ACROSS = 0.33;

  /** So far beyond the drive's swing, all harmonics are under a thousandth of their peak. */
  private static final double REACH = 80;

  /** The interpolating polynomial goes through so many nodes. */
  private static final int ORDER = 6;

  private final Drive drive;
  private final double knee;
  private final int columns;
  private final int rows;

  /** By row across and column along; each lies half a step off the axes. */
  private final double[][] table;

  Departure(Drive drive, Cycle cycle) {
    this.drive = drive;
    knee = drive.amplitude() + 3;
    columns = (int) column(drive.amplitude() + REACH) + ORDER / 2;
    rows = (int) row(REACH) + ORDER / 2;
    table = new double[rows * columns][];
    double[] swings = drive.period();
    double[][] waves = waves(swings.length, drive.highest());
    Parallel.forEach(
        table.length,
        node -> {
          double x = 2 * Math.sinh((Math.floorDiv(node, columns) + 0.5) * STEP_ACROSS);
          double z = knee * Math.sinh((node % columns + 0.5) * STEP_ALONG / knee);
          table[node] = series(cycle.moment(x, z), x, z, swings, waves);
        });
  }

  /** The cosine and the sine of each harmonic in turn, at the midpoints of equal steps. */
  public static double[][] waves(int steps, int highest) {
    double[][] waves = new double[2 * (highest + 1)][steps];
    for (int n = 0; n < steps; n++) {
      for (int k = 0; k <= highest; k++) {
        waves[2 * k][n] = Math.cos(2 * Math.PI * k * (n + 0.5) / steps);
        waves[2 * k + 1][n] = Math.sin(2 * Math.PI * k * (n + 0.5) / steps);
      }
    }
    return waves;
  }

  private static double[] series(
      double[][] moment, double x, double z, double[] swings, double[][] waves) {
    int steps = swings.length;
    for (int n = 0; n < steps / 2; n++) {
      double size = Math.sqrt(x * x + (z + swings[n]) * (z + swings[n]));
      double perField = Langevin.of(size) / size;
      for (int time : new int[] {n, steps - 1 - n}) {
        moment[0][time] -= perField * (z + swings[n]);
        moment[1][time] = moment[1][time] / x - perField;
      }
    }
    double[] series = new double[2 * waves.length];
    for (int i = 0; i < series.length; i++) {
      series[i] =
          Matrices.dot(moment[i % PARTS / 2], waves[i / PARTS * 2 + i % 2], steps)
              * (i < PARTS ? 1 : 2)
              / steps;
    }
    return series;
  }

  private double column(double along) {
    return FastMath.asinh(along / knee) * knee / STEP_ALONG - 0.5;
  }

  private static double row(double across) {
    return FastMath.asinh(across / 2) / STEP_ACROSS - 0.5;
  }

  /**
   * Adds a share of the series in some field. The parts across the drive are divided by the field
   * across it, in mT.
   */
  public void addTo(double[] series, double share, double acrossMt, double alongMt) {
    double column = column(Math.abs(alongMt) * drive.betaPerMt());
    double row = row(Math.abs(acrossMt) * drive.betaPerMt());
    int firstColumn = (int) Math.floor(column) + 1 - ORDER / 2;
    int firstRow = (int) Math.floor(row) + 1 - ORDER / 2;
    double[] alongWeights = new double[ORDER];
    Arrays.setAll(alongWeights, i -> Matrices.lagrange(column - firstColumn, i, ORDER));
    // By the sign of the field along the drive.
    double[][] sums = new double[2][series.length];
    for (int j = firstRow; j < Math.min(rows, firstRow + ORDER); j++) {
      double weight = share * Matrices.lagrange(row - firstRow, j - firstRow, ORDER);
      for (int i = firstColumn; i < Math.min(columns, firstColumn + ORDER); i++) {
        Matrices.add(
            sums[i < 0 == alongMt < 0 ? 0 : 1],
            weight * alongWeights[i - firstColumn],
            table[Math.max(j, -1 - j) * columns + Math.max(i, -1 - i)],
            series.length);
      }
    }
    for (int i = 0; i < series.length; i++) {
      boolean across = i % PARTS >= 2;
      // The opposite field gives the same half a period later, with the part along it reversed.
      int sign = (i / PARTS % 2 == 0) == across ? 1 : -1;
      series[i] += (sums[0][i] + sign * sums[1][i]) * (across ? drive.betaPerMt() : 1);
    }
  }
}
