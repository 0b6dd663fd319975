package org.mh3d.base.math;

import java.util.Arrays;
import java.util.function.IntFunction;

/**
 * Minimises ½xᵀBx − qᵀx over x ≥ 0 exactly, by Lawson and Hanson's active sets. It reads only the
 * rows of B that it needs, and each solution is the start for the next q.
 */
public final class NonNegativeQuadratic {
  /** A slope below this share of the largest q is rounding. */
  private static final double ROUNDING = 1e-11;

  private final IntFunction<double[]> rows;
  private final GrowingCholesky factor = new GrowingCholesky();
  private final double[] x;

  /** The unknowns that may be positive, in the factor's order. */
  private final int[] free;

  /** Starts from any x ≥ 0. */
  public NonNegativeQuadratic(IntFunction<double[]> rows, double[] start) {
    this.rows = rows;
    x = new double[start.length];
    free = new int[start.length];
    for (int i = 0; i < x.length; i++) {
      if (start[i] > 0 && release(i)) {
        x[i] = start[i];
      }
    }
  }

  public double[] minimum(double[] q) {
    double least = 0;
    for (double value : q) {
      least = Math.max(least, ROUNDING * Math.abs(value));
    }
    // Each round lowers the objective, so only rounding could exhaust them.
    for (int round = 0; round < 3 * x.length + 3; round++) {
      descend(q);
      if (!releaseSteepest(q, least)) {
        break;
      }
    }
    return x.clone();
  }

  /** B·v. */
  public double[] times(double[] v) {
    double[] factors = new double[v.length];
    double[][] used = new double[v.length][];
    int count = 0;
    for (int i = 0; i < v.length; i++) {
      if (v[i] != 0) {
        factors[count] = v[i];
        used[count++] = rows.apply(i);
      }
    }
    double[] product = new double[v.length];
    Matrices.addAll(product, factors, used, count);
    return product;
  }

  /** Goes towards the minimum over the free unknowns, and binds each that reaches zero. */
  private void descend(double[] q) {
    int blocking;
    do {
      int count = factor.size();
      double[] aim = new double[count];
      for (int n = 0; n < count; n++) {
        aim[n] = q[free[n]];
      }
      factor.solve(aim);
      double share = 1;
      blocking = -1;
      for (int n = 0; n < count; n++) {
        if (aim[n] < 0 && x[free[n]] <= share * (x[free[n]] - aim[n])) {
          share = x[free[n]] / (x[free[n]] - aim[n]);
          blocking = n;
        }
      }
      for (int n = 0; n < count; n++) {
        x[free[n]] = n == blocking ? 0 : Math.max(0, x[free[n]] + share * (aim[n] - x[free[n]]));
      }
      if (blocking >= 0) {
        factor.remove(blocking);
        System.arraycopy(free, blocking + 1, free, blocking, count - blocking - 1);
      }
    } while (blocking >= 0);
  }

  /** Frees the unknowns that gain most; several at once, since finding them reads every row. */
  private boolean releaseSteepest(double[] q, double least) {
    double[] slopes = times(x);
    Matrices.add(slopes, -1, q, q.length);
    for (int n = 0; n < factor.size(); n++) {
      slopes[free[n]] = 0;
    }
    boolean any = false;
    for (int left = 1 + factor.size() / 8; left > 0; left--) {
      int steepest = 0;
      for (int i = 1; i < slopes.length; i++) {
        steepest = slopes[i] < slopes[steepest] ? i : steepest;
      }
      if (!(slopes[steepest] < -least)) {
        break;
      }
      slopes[steepest] = 0;
      any |= release(steepest);
    }
    return any;
  }

  private boolean release(int unknown) {
    int count = factor.size();
    free[count] = unknown;
    return factor.append(Matrices.picked(rows.apply(unknown), Arrays.copyOf(free, count + 1)));
  }
}
