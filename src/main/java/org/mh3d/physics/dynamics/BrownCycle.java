package org.mh3d.physics.dynamics;

import java.util.Arrays;
import java.util.stream.IntStream;
import org.apache.commons.math3.analysis.solvers.BrentSolver;
import org.mh3d.base.math.Langevin;

/**
 * Brownian relaxation: the moment is fixed in a particle that turns in a fluid. The mean moment m
 * obeys the effective-field equation (Martsenyuk, Raikher and Shliomis 1974),
 *
 * <pre>2τ·dm/dt = −2m + (2 + p·m²)·ξ/3 − p·(m·ξ)·m,    p = (1 − 3|m|/L⁻¹(|m|))/m².</pre>
 *
 * <p>A strong field makes it stiff, so the steps are implicit: backward differences of second
 * order.
 */
final class BrownCycle implements Cycle {
  private static final int NODES = 512;

  /** p at even steps of m² from 0 to 1. */
  private static final double[] ALIGNMENT =
      IntStream.rangeClosed(0, NODES).mapToDouble(BrownCycle::alignment).toArray();

  private static final int MOST_PERIODS = 12;
  private static final int MOST_NEWTON_STEPS = 12;

  /** In the moment, what counts as no change. */
  private static final double SETTLED = 1e-4;

  private final double[] drive;

  /** Δt/3τ, the factor on the right-hand side in a step. */
  private final double step;

  BrownCycle(double timeUs, Drive driven) {
    drive = driven.period();
    step = 1e6 / (driven.frequencyHz() * drive.length * 3 * timeUs);
  }

  private static double alignment(int node) {
    if (node == 0 || node == NODES) {
      return node == 0 ? 0.6 : 1;
    }
    double moment = Math.sqrt((double) node / NODES);
    double field =
        new BrentSolver(1e-12).solve(200, xi -> Langevin.of(xi) - moment, 0, 4.0 * NODES);
    return (1 - 3 * moment / field) / (moment * moment);
  }

  @Override
  public double[][] moment(double x, double z) {
    int count = drive.length;
    double[][] moment = new double[2][count];
    double[] now = new double[2];
    for (double swing : drive) {
      double size = Math.sqrt(x * x + (z + swing) * (z + swing)) + Double.MIN_NORMAL;
      double each = Langevin.of(size) / size / count;
      now[0] += each * (z + swing);
      now[1] += each * x;
    }
    double[] before = now.clone();
    double[] drift = {1, 1};
    for (int period = 0;
        period < MOST_PERIODS && Math.abs(drift[0]) + Math.abs(drift[1]) > SETTLED;
        period++) {
      double[] start = now.clone();
      for (int n = 0; n < count; n++) {
        advance(now, before, x, z + drive[n]);
        moment[0][n] = now[0];
        moment[1][n] = now[1];
      }
      Arrays.setAll(drift, part -> now[part] - start[part]);
    }
    // What a slow particle has not yet settled by would else leak into every harmonic.
    for (int n = 0; n < count; n++) {
      moment[0][n] -= drift[0] * n / count;
      moment[1][n] -= drift[1] * n / count;
    }
    return moment;
  }

  /** One step by Newton's method, from the last two moments as (z, x), which move on. */
  private void advance(double[] now, double[] before, double x, double z) {
    double knownZ = (4 * now[0] - before[0]) / 3;
    double knownX = (4 * now[1] - before[1]) / 3;
    double mz = 2 * now[0] - before[0];
    double mx = 2 * now[1] - before[1];
    double change = 1;
    for (int turn = 0; turn < MOST_NEWTON_STEPS && change > 10 * SETTLED; turn++) {
      double square = mz * mz + mx * mx;
      int node = Math.min(NODES - 1, (int) (square * NODES));
      double slope = (ALIGNMENT[node + 1] - ALIGNMENT[node]) * NODES;
      double p = ALIGNMENT[node] + slope * (square - (double) node / NODES);
      double dot = mz * z + mx * x;
      double decay = 1 + step * (2 + p * dot);
      double pull = step * (2 + p * square) / 3;
      double lackZ = knownZ + pull * z - decay * mz;
      double lackX = knownX + pull * x - decay * mx;
      // The Jacobian is decay·I + m·aᵀ − ξ·bᵀ.
      double az = step * (p * z + 2 * slope * dot * mz);
      double ax = step * (p * x + 2 * slope * dot * mx);
      double b = step * 2 * (p + slope * square) / 3;
      double zz = decay + mz * (az - b * z);
      double zx = mz * ax - b * z * mx;
      double xz = mx * az - b * x * mz;
      double xx = decay + mx * (ax - b * x);
      double inverse = 1 / (zz * xx - zx * xz);
      double dz = (xx * lackZ - zx * lackX) * inverse;
      double dx = (zz * lackX - xz * lackZ) * inverse;
      mz += dz;
      mx += dx;
      change = Math.abs(dz) + Math.abs(dx);
    }
    System.arraycopy(now, 0, before, 0, 2);
    now[0] = mz;
    now[1] = mx;
  }
}
