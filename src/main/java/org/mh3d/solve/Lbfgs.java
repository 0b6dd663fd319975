package org.mh3d.solve;

import java.util.ArrayList;
import java.util.List;
import org.mh3d.base.Parallel;

/** Limited-memory BFGS with backtracking, on vectors cut into pieces for the cores to share. */
final class Lbfgs {
  /** A smooth function of such a vector. */
  @FunctionalInterface
  interface Objective {
    /** Returns the value at x, and overwrites the gradient. */
    double evaluate(float[][] x, float[][] gradient);
  }

  /** A long memory saves steps, and is kept as long as it costs less than the operator. */
  private static final int MOST_PAIRS = 25;

  private static final int LEAST_PAIRS = 5;
  private static final int HISTORY_NUMBERS = 500_000;
  private static final int MOST_HALVINGS = 12;
  private static final double SUFFICIENT_DECREASE = 1e-4;

  /**
   * The objective is a sum of floats; its gradient still leads on where its value shows no gain.
   */
  private static final double ROUNDING = 3e-7;

  private record Pair(float[][] step, float[][] turn, double curvature) {}

  private final Objective objective;
  private final List<Pair> pairs = new ArrayList<>();
  private final float[][] x;
  private final int memory;
  private float[][] gradient;
  private double value;
  private double scale = 1;

  /** Starts at x, which it then moves. The objective's curvature should be about 1 at most. */
  Lbfgs(Objective objective, float[][] x) {
    this.objective = objective;
    this.x = x;
    memory =
        Math.max(LEAST_PAIRS, Math.min(MOST_PAIRS, HISTORY_NUMBERS / (x.length * x[0].length)));
    gradient = like(x);
    value = objective.evaluate(x, gradient);
  }

  private static float[][] like(float[][] vector) {
    float[][] zeros = new float[vector.length][];
    for (int i = 0; i < zeros.length; i++) {
      zeros[i] = new float[vector[i].length];
    }
    return zeros;
  }

  /** Takes one step; false if rounding leaves no way down. */
  boolean step() {
    float[][] direction = direction();
    double slope = Products.dotAll(direction, gradient);
    float[][] next = pairs.size() == memory ? pairs.remove(0).turn : like(x);
    double length = 1;
    double taken = 0;
    for (int tries = 0; tries < MOST_HALVINGS && slope < 0; tries++) {
      Products.blendAll(x, 1, length - taken, direction);
      taken = length;
      double reached = objective.evaluate(x, next);
      if (reached <= value + SUFFICIENT_DECREASE * length * slope + ROUNDING * value) {
        accept(direction, length, next, reached);
        return true;
      }
      length *=
          Math.max(
              0.1,
              Math.min(
                  0.5,
                  Double.isFinite(reached)
                      ? -slope * length / (2 * (reached - value - slope * length))
                      : 0));
    }
    Products.blendAll(x, 1, -taken, direction);
    return false;
  }

  private void accept(float[][] direction, double length, float[][] next, double reached) {
    float[][] turn = gradient;
    double curvature =
        Parallel.sum(
            x.length,
            i -> {
              Products.blend(turn[i], -1, 1, next[i]);
              Products.blend(direction[i], (float) length, 0, next[i]);
              return Products.dot(direction[i], turn[i]);
            });
    if (curvature > 0) {
      pairs.add(new Pair(direction, turn, curvature));
      scale = curvature / Products.dotAll(turn, turn);
    }
    gradient = next;
    value = reached;
  }

  private float[][] direction() {
    float[][] direction = like(x);
    Products.blendAll(direction, 0, -1, gradient);
    double[] shares = new double[pairs.size()];
    for (int p = pairs.size() - 1; p >= 0; p--) {
      Pair pair = pairs.get(p);
      shares[p] = Products.dotAll(pair.step, direction) / pair.curvature;
      Products.blendAll(direction, 1, -shares[p], pair.turn);
    }
    Products.blendAll(direction, scale, 0, gradient);
    for (int p = 0; p < pairs.size(); p++) {
      Pair pair = pairs.get(p);
      Products.blendAll(
          direction,
          1,
          shares[p] - Products.dotAll(pair.turn, direction) / pair.curvature,
          pair.step);
    }
    return direction;
  }
}
