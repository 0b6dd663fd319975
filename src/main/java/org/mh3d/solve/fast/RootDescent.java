package org.mh3d.solve.fast;

import java.util.Arrays;
import org.mh3d.base.Planes;
import org.mh3d.base.Shape;
import org.mh3d.base.Vec3;
import org.mh3d.base.kernel.Elementwise;
import org.mh3d.base.kernel.RowKernels;
import org.mh3d.base.parallel.Parallel;
import org.mh3d.base.parallel.Scratch;
import org.mh3d.operator.LinearOperator;
import org.mh3d.solve.Objective;
import org.mh3d.solve.Scales;
import org.mh3d.solve.Smoothness;

/**
 * Nonlinear conjugate gradients (Polak and Ribière) on the {@link Roots} of an image. A step of t
 * along d adds 2t·ψd + t²d² to the iron. The objective is thus a quartic along any line.
 */
final class RootDescent {
  private static final Scratch SQUARES = new Scratch();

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

  /** Room for an image. */
  private final Planes image;

  /** The gradient of the misfit and the smoothness by the iron. */
  private final Planes pull;

  private final Planes data;
  private final Planes residual;

  /** The signals of ψd and of d². */
  private final Planes signal;

  private final Planes second;

  /** The most that the misfit and the smoothness curve, on the lattice. */
  private final double squaredNorm;

  /** A bound for the norm of what the residual lacks. */
  private double lacking;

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
    image = Planes.zeros(shape);
    pull = Planes.zeros(shape);
    this.data = data;
    residual = Planes.zeros(model.range());
    signal = Planes.zeros(model.range());
    second = Planes.zeros(model.range());
    Vec3 strides = roots.strides();
    squaredNorm =
        objective.weights().scales().squaredNorm() / (strides.x() * strides.y() * strides.z())
            + smoothing * smoothness.norm();
    renewResidual();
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

  /**
   * Moves the quadratic that stands for the field's price to the present field, and renews the
   * residual.
   */
  void reweigh() {
    roughness.touch(at);
    price(at, priced);
    if (lacking > 0) {
      renewResidual();
    }
  }

  private void renewResidual() {
    roots.multiply(at, at, image);
    model.forward(image, residual);
    Elementwise.blendAll(residual.data(), 1, -1, data.data());
    lacking = 0;
  }

  private float[][] zeros() {
    return Arrays.stream(at).map(row -> new float[row.length]).toArray(float[][]::new);
  }

  /** Writes L times some rows, and returns their product with that. */
  private double price(float[][] rows, float[][] out) {
    int last = rows.length - 1;
    System.arraycopy(rows[last], 0, out[last], 0, rows[last].length);
    return Parallel.sum(
        rows.length,
        z -> {
          if (z < last) {
            roughness.apply(rows, z, out[z]);
          }
          return Elementwise.dot(rows[z], out[z]);
        });
  }

  /** Aρ − d, as of the last reweighting. The next step overwrites it. */
  Planes residual() {
    return residual;
  }

  /** What the points and the field cost, in the objective. */
  double penalty() {
    return mu * Elementwise.dotAll(at, priced);
  }

  /**
   * Goes to the exact minimum along the next direction, and returns by how much the objective fell.
   */
  double step() {
    return exactStep(line());
  }

  /** The next direction's line, with no term of third order and a bound for that of fourth. */
  private Quartic line() {
    Quartic line = turn(takeSlope()).plus(mu * price(direction, pricedDirection));
    model.forward(image, signal);
    return line.plus(
        2 * (Elementwise.dotAll(signal.data(), signal.data()) + smoothed(image, image)));
  }

  /**
   * A step that saves one of three products near the minimum. The signal of t²d² is left out where
   * its bound allows, and the residual takes it in only when it has added up.
   */
  double quickStep() {
    Quartic line = line();
    double length = -line.a() / (2 * line.b());
    double gain = -line.a() * length / 2;
    if (!(length > 0 && gain > 0 && line.d() * Math.pow(length, 4) < Tuning.NEGLIGIBLE * gain)) {
      return exactStep(line);
    }
    move(length);
    lacking += length * length * Math.sqrt(2 * line.d());
    if (lacking * lacking / 2 > Tuning.NEGLIGIBLE * gain) {
      renewResidual();
    }
    return gain;
  }

  private double exactStep(Quartic bounded) {
    // The gradient has served, and makes room.
    roots.multiply(direction, direction, pull);
    model.forward(pull, second);
    Quartic line =
        new Quartic(
            bounded.a(),
            bounded.b(),
            2 * (Elementwise.dotAll(signal.data(), second.data()) + smoothed(image, pull)),
            (Elementwise.dotAll(second.data(), second.data()) + smoothed(pull, pull)) / 2);
    double length = line.lowest();
    move(length);
    Elementwise.blendAll(residual.data(), 1, length * length, second.data());
    return -line.at(length);
  }

  private void move(double length) {
    Parallel.forEach(
        at.length,
        z -> {
          Elementwise.blend(at[z], 1, (float) length, direction[z]);
          Elementwise.blend(priced[z], 1, (float) length, pricedDirection[z]);
        });
    Elementwise.blendAll(residual.data(), 1, 2 * length, signal.data());
  }

  /** The smoothness form of two images. */
  private double smoothed(Planes one, Planes other) {
    return smoothing == 0
        ? 0
        : Parallel.sum(
            image.data().length,
            z -> {
              float[] plane = SQUARES.exactly(image.shape().planeSize());
              RowKernels.clear(plane, plane.length);
              smoothness.addTo(plane, smoothing, one.data(), z);
              return Elementwise.dot(plane, other.data()[z]);
            });
  }

  /** Finds the slope, and returns how much of the last direction is kept. */
  private float takeSlope() {
    float[][] before = slope;
    slope = lastSlope;
    lastSlope = before;
    model.adjoint(residual, pull);
    int last = at.length - 1;
    if (smoothing > 0) {
      roots.multiply(at, at, image);
      Parallel.forEach(last, z -> smoothness.addTo(pull.data()[z], smoothing, image.data(), z));
    }
    for (int i = 0; i < pace.length; i++) {
      slope[last][i] = (float) (pace[i] * (pull.get(roots.voxels()[i]) + mu) * at[last][i]);
    }
    double[] overlaps = new double[at.length];
    double squares =
        Parallel.sum(
            at.length,
            z -> {
              if (z < last) {
                Elementwise.set(slope[z], pull.data()[z], at[z]);
                Elementwise.blend(slope[z], 1, (float) mu, priced[z]);
              }
              overlaps[z] = Elementwise.dot(slope[z], lastSlope[z]);
              return Elementwise.dot(slope[z], slope[z]);
            });
    double kept = Math.max(0, (squares - Arrays.stream(overlaps).sum()) / lastSquares);
    lastSquares = squares + Double.MIN_NORMAL;
    return (float) kept;
  }

  /**
   * Takes the next direction, and writes ψd into the {@link #image}.
   *
   * @return the terms of the line that need neither the model nor the price
   */
  private Quartic turn(float kept) {
    int last = at.length - 1;
    double[] falls = new double[last];
    double[] bends = new double[last];
    double fourths =
        Parallel.sum(
            last,
            z -> {
              Elementwise.blend(direction[z], kept, -unit, slope[z]);
              Elementwise.set(image.data()[z], at[z], direction[z]);
              float[] squares = SQUARES.exactly(direction[z].length);
              Elementwise.set(squares, direction[z], direction[z]);
              falls[z] = Elementwise.dot(slope[z], direction[z]);
              bends[z] = Elementwise.dot(pull.data()[z], squares);
              return Elementwise.dot(squares, squares);
            });
    double fall = Arrays.stream(falls).sum();
    double bend = Arrays.stream(bends).sum();
    for (int i = 0; i < pace.length; i++) {
      direction[last][i] = kept * direction[last][i] - unit * pace[i] * slope[last][i];
      double own = direction[last][i];
      int voxel = roots.voxels()[i];
      image.add(voxel, at[last][i] * own);
      fall += (pull.get(voxel) + mu) * at[last][i] * own;
      bend += pull.get(voxel) * own * own;
      fourths += Math.pow(own, 4);
    }
    return new Quartic(2 * fall, bend, 0, squaredNorm * fourths / 2);
  }
}
