package org.mh3d.solve.fast;

import org.mh3d.base.kernel.Elementwise;

/** Limited-memory BFGS with backtracking. */
final class Lbfgs {
  /** A smooth function of a vector in {@link VectorLayout}. */
  @FunctionalInterface
  interface Objective {
    /** Returns the value at x, and overwrites the gradient. */
    double evaluate(float[][] x, float[][] gradient);
  }

  /** A long memory saves steps, and is kept as long as it costs less than the operator. */
  private static final int MOST_PAIRS = 25;

  private static final int LEAST_PAIRS = 5;
  private static final int HISTORY_NUMBERS = 1_000_000;
  private static final int MOST_HALVINGS = 12;
  private static final double SUFFICIENT_DECREASE = 1e-4;

  /**
   * The objective is a sum of floats; its gradient still leads on where its value shows no gain.
   */
  private static final double ROUNDING = 3e-7;

  private final Objective objective;
  private final VectorLayout pieces;
  private final History history;
  private final float[][] x;
  private final float[][] direction;
  private float[][] gradient;
  private float[][] next;
  private double value;

  /** Starts at x, which it then moves. The objective's curvature should be about 1 at most. */
  Lbfgs(Objective objective, VectorLayout pieces, float[][] x) {
    this.objective = objective;
    this.pieces = pieces;
    this.x = x;
    history =
        new History(
            pieces, Math.max(LEAST_PAIRS, Math.min(MOST_PAIRS, HISTORY_NUMBERS / pieces.size())));
    direction = pieces.zeros();
    gradient = pieces.zeros();
    next = pieces.zeros();
    value = objective.evaluate(x, gradient);
  }

  /** Takes one step; false if rounding leaves no way down. */
  boolean step() {
    double slope = history.direct(gradient, direction);
    double length = 1;
    double taken = 0;
    for (int tries = 0; tries < MOST_HALVINGS && slope < 0; tries++) {
      move(length - taken);
      taken = length;
      double reached = objective.evaluate(x, next);
      if (reached <= value + SUFFICIENT_DECREASE * length * slope + ROUNDING * value) {
        history.learn(direction, length, gradient, next);
        float[][] spare = gradient;
        gradient = next;
        next = spare;
        value = reached;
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
    move(-taken);
    return false;
  }

  private void move(double length) {
    pieces.eachRow(row -> Elementwise.blend(x[row], 1, (float) length, direction[row]));
  }
}
