package org.mh3d.solve.fast;

import org.mh3d.base.kernel.Elementwise;
import org.mh3d.base.kernel.RowKernels;

/**
 * The memory of L-BFGS: its last steps s, and the gradient's turns y over them. The two-loop
 * recursion runs on their dot products, so it takes one pass over the vectors to learn from a step
 * and one to form the next, however many are kept.
 */
final class History {
  private final VectorLayout pieces;
  private final int capacity;
  private final float[][][] steps;
  private final float[][][] turns;

  /** sᵢ·yⱼ for i ≤ j, and yᵢ·yⱼ, by the places of the pairs. */
  private final double[][] stepTurn;

  private final double[][] turnTurn;
  private final double[] stepGradient;
  private final double[] turnGradient;
  private int oldest;
  private int count;
  private double scale = 1;

  History(VectorLayout pieces, int capacity) {
    this.pieces = pieces;
    this.capacity = capacity;
    steps = new float[capacity][pieces.rows()][];
    turns = new float[capacity][pieces.rows()][];
    stepTurn = new double[capacity][capacity];
    turnTurn = new double[capacity][capacity];
    stepGradient = new double[capacity];
    turnGradient = new double[capacity];
  }

  /** The place of a pair, counted from the oldest. */
  private int place(int age) {
    return (oldest + age) % capacity;
  }

  /**
   * Overwrites {@code direction} with the quasi-Newton step.
   *
   * @param gradient the one that was last learnt from, if any was
   * @return the objective's slope along the direction
   */
  double direct(float[][] gradient, float[][] direction) {
    float[] weights = weights();
    return pieces.sum(
        (first, end) -> {
          float[][] rows = new float[weights.length][];

          for (int row = first; row < end; row++) {
            rows[0] = gradient[row];
            for (int age = 0; age < count; age++) {
              rows[1 + 2 * age] = steps[place(age)][row];
              rows[2 + 2 * age] = turns[place(age)][row];
            }
            RowKernels.combine(rows, weights, rows.length, direction[row], VectorLayout.ROW);
          }
          return Elementwise.dot(direction, gradient, first, end);
        });
  }

  /** Of the gradient, then of each step and turn from the oldest. */
  private float[] weights() {
    double[] shares = new double[capacity];
    for (int age = count - 1; age >= 0; age--) {
      int i = place(age);
      double along = -stepGradient[i];
      for (int later = age + 1; later < count; later++) {
        along -= shares[place(later)] * stepTurn[i][place(later)];
      }
      shares[i] = along / stepTurn[i][i];
    }
    float[] weights = new float[2 * count + 1];
    weights[0] = (float) -scale;
    for (int age = 0; age < count; age++) {
      int i = place(age);
      double along = -scale * turnGradient[i];
      for (int other = 0; other < count; other++) {
        int j = place(other);
        along += weights[1 + 2 * other] * stepTurn[j][i] - scale * shares[j] * turnTurn[i][j];
      }
      weights[1 + 2 * age] = (float) (shares[i] - along / stepTurn[i][i]);
      weights[2 + 2 * age] = (float) (-scale * shares[i]);
    }
    return weights;
  }

  /** Learns from a step of some length along a direction, and the gradients at its two ends. */
  void learn(float[][] direction, double length, float[][] before, float[][] after) {
    if (count == capacity) {
      oldest = place(1);
      count--;
    }
    int newest = place(count);
    double[] dots =
        pieces.sums(
            (first, end) -> {
              for (int row = first; row < end; row++) {
                store(steps[newest], row, (float) length, direction[row], 0, after[row]);
                store(turns[newest], row, 1, after[row], -1, before[row]);
              }
              return dots(after, first, end);
            });
    for (int age = 0; age <= count; age++) {
      int i = place(age);
      // The new turn is the gradient's change, so its products are the changes of the gradient's.
      stepTurn[i][newest] = age < count ? dots[2 * age] - stepGradient[i] : dots[2 * age + 2];
      turnTurn[i][newest] = age < count ? dots[2 * age + 1] - turnGradient[i] : dots[2 * age + 3];
      turnTurn[newest][i] = turnTurn[i][newest];
      stepGradient[i] = dots[2 * age];
      turnGradient[i] = dots[2 * age + 1];
    }
    if (stepTurn[newest][newest] > 0) {
      scale = stepTurn[newest][newest] / turnTurn[newest][newest];
      count++;
    }
  }

  private static void store(float[][] vector, int row, float a, float[] x, float b, float[] y) {
    if (vector[row] == null) {
      vector[row] = new float[VectorLayout.ROW];
    }
    RowKernels.set2(vector[row], VectorLayout.ROW, a, x, b, y);
  }

  /** Each step and turn times the gradient, and then the newest ones times the newest turn. */
  private double[] dots(float[][] gradient, int first, int end) {
    double[] dots = new double[2 * count + 4];
    for (int age = 0; age <= count; age++) {
      dots[2 * age] = Elementwise.dot(steps[place(age)], gradient, first, end);
      dots[2 * age + 1] = Elementwise.dot(turns[place(age)], gradient, first, end);
    }
    int newest = place(count);
    dots[2 * count + 2] = Elementwise.dot(steps[newest], turns[newest], first, end);
    dots[2 * count + 3] = Elementwise.dot(turns[newest], turns[newest], first, end);
    return dots;
  }
}
