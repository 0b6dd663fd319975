package org.mh3d.solve.fast;

import java.util.Arrays;
import org.mh3d.base.Planes;
import org.mh3d.base.Shape;
import org.mh3d.base.kernel.Elementwise;
import org.mh3d.base.kernel.RowKernels;
import org.mh3d.base.parallel.Parallel;
import org.mh3d.operator.LinearOperator;
import org.mh3d.solve.Objective;
import org.mh3d.solve.Scales;
import org.mh3d.solve.Smoothness;

/**
 * Nonlinear conjugate gradients (Polak and Ribière) on the {@link Roots} of an image. The objective
 * is a quartic along any line, so each step goes to that line's exact minimum.
 */
final class RootDescent {
  private final Roots roots;
  private final LinearOperator model;
  private final Roughness roughness;
  private final Smoothness smoothness;

  /** The weights of the price, and of the smoothness form. */
  private final double mu;

  private final double smoothing;

  /** Each as {@link Roots#rows}: the roots, L times them, the direction and L times that. */
  private final float[][] at;

  private final float[][] priced;
  private final float[][] direction;
  private final float[][] pricedDirection;

  /** Half the gradient, now and a step earlier. */
  private float[][] slope;

  private float[][] lastSlope;
  private double lastSquares = Double.POSITIVE_INFINITY;

  /** The root of the points' diagonal preconditioner. */
  private final float[] pace;

  /** The image, and half its first and second derivatives along the direction. */
  private final Planes[] images = new Planes[3];

  /** The residual Aρ − d, and the same two derivatives. */
  private final Planes[] signals = new Planes[3];

  private final Planes spare;

  /** About a step for a unit of slope. It keeps the fourth powers within a float's range. */
  private final float unit;

  /**
   * Those of the penalties.
   *
   * @param sparsity μ, in standard deviations of Aᵀ·noise
   */
  record Weights(Roughness.Price price, double sparsity, double lambda) {}

  /** Moves the roots in place. The model is that of their lattice. */
  RootDescent(
      Objective objective, LinearOperator model, Planes data, Roots roots, Weights weights) {
    this.roots = roots;
    this.model = model;
    mu = objective.weights().mu(weights.sparsity);
    Shape shape = roots.field().shape();
    roughness = new Roughness(objective, roots, weights.price, weights.sparsity);
    smoothness = objective.smoothness(shape);
    smoothing = weights.lambda * objective.weights().scales().squaredNorm();
    at = roots.rows();
    priced = zeros();
    direction = zeros();
    pricedDirection = zeros();
    slope = zeros();
    lastSlope = zeros();
    spare = Planes.zeros(shape);
    Arrays.setAll(images, i -> i == 0 || smoothing > 0 ? roots.iron() : images[0]);
    Arrays.setAll(signals, i -> Planes.zeros(model.range()));
    model.forward(images[0], signals[0]);
    Elementwise.blendAll(signals[0].data(), 1, -1, data.data());
    reweigh();
    unit =
        (float)
            (1
                / (Math.pow(roots.field().largestSize(), 2)
                        * objective.weights().scales().squaredNorm()
                    + mu
                    + Float.MIN_NORMAL));
    pace = paces(roots, objective.weights().scales());
  }

  /**
   * Holds back bright points, to a tenth of the curvature that the field has where it is densest.
   */
  private static float[] paces(Roots roots, Scales scales) {
    double stiffest =
        Math.pow(roots.field().largestSize() / scales.voxelSignal(), 2) * scales.squaredNorm();
    float[] paces = new float[roots.points().length];
    for (int first = 0; first < paces.length; first += Condensation.CELL) {
      float[] cell = Arrays.copyOfRange(roots.points(), first, first + Condensation.CELL);
      double iron = Math.max(Elementwise.dot(cell, cell), 1 / scales.voxelSignal());
      Arrays.fill(
          paces,
          first,
          first + Condensation.CELL,
          (float) Math.sqrt(Math.min(1, stiffest / iron / 10)));
    }
    return paces;
  }

  /** Moves the quadratic that stands for the field's price to the present field. */
  void reweigh() {
    roughness.touch(at);
    price(at, priced);
  }

  private float[][] zeros() {
    return Arrays.stream(at).map(row -> new float[row.length]).toArray(float[][]::new);
  }

  private void price(float[][] rows, float[][] out) {
    int last = rows.length - 1;
    Parallel.forEach(last, z -> roughness.apply(rows, z, out[z]));
    System.arraycopy(rows[last], 0, out[last], 0, rows[last].length);
  }

  /** Aρ − d. The next step overwrites it. */
  Planes residual() {
    return signals[0];
  }

  /** What the points and the field cost, in the objective. */
  double penalty() {
    return mu * Elementwise.dotAll(at, priced);
  }

  /** Takes a step, and returns by how much the objective fell. */
  double step() {
    turn();
    price(direction, pricedDirection);
    roots.multiply(at, direction, images[1]);
    model.forward(images[1], signals[1]);
    roots.multiply(direction, direction, images[2]);
    model.forward(images[2], signals[2]);
    Quartic line =
        Quartic.ofSquare(
                (i, j) -> Elementwise.dotAll(signals[i].data(), signals[j].data()) + smoothed(i, j))
            .plus(
                2 * mu * Elementwise.dotAll(priced, direction),
                mu * Elementwise.dotAll(pricedDirection, direction));
    double length = line.lowest();
    Parallel.forEach(
        at.length,
        z -> {
          Elementwise.blend(at[z], 1, (float) length, direction[z]);
          Elementwise.blend(priced[z], 1, (float) length, pricedDirection[z]);
        });
    Elementwise.blendAll(signals[0].data(), 1, 2 * length, signals[1].data());
    Elementwise.blendAll(signals[0].data(), 1, length * length, signals[2].data());
    return -line.at(length);
  }

  /** The smoothness form of two of the {@link #images}. */
  private double smoothed(int one, int other) {
    return smoothing == 0
        ? 0
        : Parallel.sum(
            spare.data().length,
            z -> {
              float[] plane = spare.data()[z];
              RowKernels.clear(plane, plane.length);
              smoothness.addTo(plane, smoothing, images[one].data(), z);
              return Elementwise.dot(plane, images[other].data()[z]);
            });
  }

  /** Finds the slope, and from it the next direction. */
  private void turn() {
    float[][] before = slope;
    slope = lastSlope;
    lastSlope = before;
    model.adjoint(signals[0], spare);
    int last = at.length - 1;
    if (smoothing > 0) {
      roots.multiply(at, at, images[0]);
      Parallel.forEach(
          last, z -> smoothness.addTo(spare.data()[z], smoothing, images[0].data(), z));
    }
    Parallel.forEach(
        last,
        z -> {
          Elementwise.set(slope[z], spare.data()[z], at[z]);
          Elementwise.blend(slope[z], 1, (float) mu, priced[z]);
        });
    for (int i = 0; i < pace.length; i++) {
      slope[last][i] = (float) (pace[i] * (spare.get(roots.voxels()[i]) + mu) * at[last][i]);
    }
    double squares = Elementwise.dotAll(slope, slope);
    float kept =
        (float) Math.max(0, (squares - Elementwise.dotAll(slope, lastSlope)) / lastSquares);
    lastSquares = squares + Double.MIN_NORMAL;
    Parallel.forEach(last, z -> Elementwise.blend(direction[z], kept, -unit, slope[z]));
    for (int i = 0; i < pace.length; i++) {
      direction[last][i] = kept * direction[last][i] - unit * pace[i] * slope[last][i];
    }
  }
}
