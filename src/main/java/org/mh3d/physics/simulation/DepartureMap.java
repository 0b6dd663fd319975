package org.mh3d.physics.simulation;

import java.util.Arrays;
import org.mh3d.base.parallel.Parallel;
import org.mh3d.physics.Tracer;
import org.mh3d.physics.dynamics.Departure;
import org.mh3d.physics.dynamics.Drive;

/**
 * The {@link Departure} of all of a tracer's populations in one drive, on nodes so close that
 * bilinear interpolation will do. That is what makes thousands of sources affordable.
 */
final class DepartureMap {
  /** In 1/β. */
  private static final double STEP = 0.1;

  /** Beyond the drive's swing the steps grow, so that this many reach any field. */
  private static final int OUTER_NODES = 100;

  private final double stepMt;
  private final int innerNodes;
  private final int columns;
  private final int length;

  /** By row across the drive, then by column along it and part of the series. */
  private final float[][] table;

  DepartureMap(Tracer tracer, double amplitudeMt, double frequencyHz, int highest) {
    stepMt = STEP / tracer.sharpestBetaPerMt();
    innerNodes = (int) Math.ceil(amplitudeMt / stepMt);
    columns = 2 * (innerNodes + OUTER_NODES) + 1;
    length = Departure.PARTS * (highest + 1);
    table = new float[OUTER_NODES + 1][columns * length];
    for (Tracer.Core core : tracer.cores()) {
      core.dynamics()
          .map(own -> own.in(new Drive(core.betaPerMt(), amplitudeMt, frequencyHz, highest)))
          .ifPresent(own -> Parallel.forEach(OUTER_NODES, row -> fill(row, own, core.share())));
    }
  }

  static double bytes(Tracer tracer, double amplitudeMt, int highest) {
    double columns = 2 * (amplitudeMt * tracer.sharpestBetaPerMt() / STEP + OUTER_NODES);
    return columns * OUTER_NODES * Departure.PARTS * (highest + 1) * Float.BYTES;
  }

  /** The outermost nodes lie at infinity, and stay zero. */
  private void fill(int row, Departure departure, double share) {
    double[] series = new double[length];
    for (int column = 1; column < columns - 1; column++) {
      Arrays.fill(series, 0);
      departure.addTo(
          series, share, fieldMt(row, 0), fieldMt(column - innerNodes - OUTER_NODES, innerNodes));
      for (int i = 0; i < length; i++) {
        table[row][column * length + i] += (float) series[i];
      }
    }
  }

  private double fieldMt(int node, int inner) {
    double beyond = Math.max(0, Math.abs(node) - inner);
    return stepMt * (node + Math.copySign(beyond * beyond / (OUTER_NODES - beyond), node));
  }

  /** The inverse of {@link #fieldMt}. */
  private double node(double fieldMt, int inner) {
    double steps = Math.abs(fieldMt) / stepMt;
    double beyond = Math.max(0, steps - inner);
    return Math.copySign(
        Math.min(steps, inner) + OUTER_NODES * beyond / (OUTER_NODES + beyond), fieldMt);
  }

  /** As {@link Departure#addTo}. */
  void addTo(double[] series, double share, double acrossMt, double alongMt) {
    double row = node(acrossMt, 0);
    double column = node(alongMt, innerNodes) + innerNodes + OUTER_NODES;
    int below = Math.min((int) row, OUTER_NODES - 1);
    int before = Math.min((int) column, columns - 2);
    double right = column - before;
    double up = share * (row - below);
    double down = share - up;
    float[] lower = table[below];
    float[] upper = table[below + 1];
    int first = before * length;
    for (int i = 0; i < length; i++) {
      series[i] +=
          (1 - right) * (down * lower[first + i] + up * upper[first + i])
              + right * (down * lower[first + length + i] + up * upper[first + length + i]);
    }
  }
}
