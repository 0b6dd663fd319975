package org.mh3d.solve.fast;

import java.util.Arrays;
import java.util.function.Supplier;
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
 * Preconditioned nonlinear conjugate gradients (Polak and Ribière) on the {@link Roots} of an
 * image. A step of t along d adds 2t·ψd + t²d² to the iron. The objective is thus a quartic along
 * any line.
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

  /**
   * The preconditioned slope. It has served before the direction is priced, and shares that room.
   */
  private final float[][] steered;

  private double lastSquares = Double.POSITIVE_INFINITY;

  private final Supplier<Preconditioner> present;
  private Preconditioner preconditioner;
  private int reweightings;
  private int renewal = 1;

  /** Room for an image. */
  private final Planes image;

  /** The gradient of the misfit and the smoothness by the iron. */
  private final Planes pull;

  private final Planes residual;

  /** The signals of ψd and of d². */
  private final Planes signal;

  private final Planes second;

  /**
   * Those of the penalties.
   *
   * @param sparsity μ, in standard deviations of Aᵀ·noise
   * @param distrust the factor on the iron that counts as faint
   */
  record Weights(Roughness.Price price, double sparsity, double lambda, double distrust) {}

  /** Moves the roots in place. The model is that of their lattice. */
  RootDescent(
      Objective objective,
      LinearOperator model,
      TransferFunction transfer,
      Planes data,
      Roots roots,
      Weights weights) {
    this.roots = roots;
    this.model = model;
    mu = objective.weights().mu(weights.sparsity);
    Shape shape = roots.field().shape();
    roughness = new Roughness(objective, roots, weights.price, weights.sparsity, weights.distrust);
    smoothness = objective.smoothness(shape);
    smoothing = weights.lambda * objective.weights().scales().squaredNorm();
    at = roots.rows();
    priced = zeros();
    direction = zeros();
    pricedDirection = zeros();
    steered = pricedDirection;
    slope = zeros();
    lastSlope = zeros();
    image = Planes.zeros(shape);
    pull = Planes.zeros(shape);

    signal = Planes.zeros(model.range());
    second = Planes.zeros(model.range());
    Vec3 strides = roots.strides();
    Scales scales = objective.weights().scales();
    double ownNorm = scales.squaredNorm() / (strides.x() * strides.y() * strides.z());
    roots.multiply(at, at, image);
    residual = model.forward(image).plus(-1, data);
    touch();
    Preconditioner.Curvatures curvatures =
        new Preconditioner.Curvatures(
            ownNorm,
            Math.pow(scales.voxelSignal(), 2),
            smoothing * smoothness.diagonal(),
            mu,
            roughness.diagonal());
    present = () -> new Preconditioner(transfer, roots, curvatures, image);
    preconditioner = present.get();
  }

  /** Moves the quadratic that stands for the field's price to the present field. */
  void reweigh() {
    Parallel.forEach(at.length, z -> reflect(at[z], direction[z], slope[z]));
    touch();
    reweightings++;
  }

  /** A root that has passed zero gives the same iron, but walls itself off from its neighbours. */
  private static void reflect(float[] root, float[] direction, float[] slope) {
    for (int i = 0; i < root.length; i++) {
      if (root[i] < 0) {
        root[i] = -root[i];
        direction[i] = -direction[i];
        slope[i] = -slope[i];
      }
    }
  }

  private void touch() {
    roughness.touch(at);
    price(at, priced);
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

  /** Aρ − d. The next step overwrites it. */
  Planes residual() {
    return residual;
  }

  /** The objective, with the penalty as of the last reweighting. */
  double value() {
    roots.multiply(at, at, image);
    return (Elementwise.dotAll(residual.data(), residual.data()) + smoothed(image, image)) / 2
        + penalty();
  }

  /** What the points and the field cost, in the objective. */
  double penalty() {
    return mu * Elementwise.dotAll(at, priced);
  }

  /** Goes to the exact minimum along the next direction. */
  void step() {
    // The roots change ever less, so it is renewed ever more seldom.
    if (reweightings >= renewal) {
      renewal *= 2;
      preconditioner = present.get();
      lastSquares = Double.POSITIVE_INFINITY;
    }
    Quartic plain = turn(takeSlope());
    model.forward(image, signal);
    // The gradient has served, and makes room.
    roots.multiply(direction, direction, pull);
    model.forward(pull, second);
    Quartic line =
        new Quartic(
            plain.a(),
            plain.b()
                + mu * price(direction, pricedDirection)
                + 2 * (Elementwise.dotAll(signal.data(), signal.data()) + smoothed(image, image)),
            2 * (Elementwise.dotAll(signal.data(), second.data()) + smoothed(image, pull)),
            (Elementwise.dotAll(second.data(), second.data()) + smoothed(pull, pull)) / 2);
    double length = line.lowest();
    move(length);
    Elementwise.blendAll(residual.data(), 1, length * length, second.data());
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
    for (int i = 0; i < at[last].length; i++) {
      slope[last][i] = (float) ((pull.get(roots.voxels()[i]) + mu) * at[last][i]);
    }
    Parallel.forEach(
        last,
        z -> {
          Elementwise.set(slope[z], pull.data()[z], at[z]);
          Elementwise.blend(slope[z], 1, (float) mu, priced[z]);
        });
    preconditioner.apply(slope, steered, image);
    double[] overlaps = new double[at.length];
    double squares =
        Parallel.sum(
            at.length,
            z -> {
              overlaps[z] = Elementwise.dot(steered[z], lastSlope[z]);
              return Elementwise.dot(steered[z], slope[z]);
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
    double bend =
        Parallel.sum(
            last,
            z -> {
              Elementwise.blend(direction[z], kept, -1, steered[z]);
              Elementwise.set(image.data()[z], at[z], direction[z]);
              float[] squares = SQUARES.exactly(direction[z].length);
              Elementwise.set(squares, direction[z], direction[z]);
              falls[z] = Elementwise.dot(slope[z], direction[z]);
              return Elementwise.dot(pull.data()[z], squares);
            });
    double fall = Arrays.stream(falls).sum();

    for (int i = 0; i < at[last].length; i++) {
      direction[last][i] = kept * direction[last][i] - steered[last][i];
      double own = direction[last][i];
      int voxel = roots.voxels()[i];
      image.add(voxel, at[last][i] * own);
      fall += (pull.get(voxel) + mu) * at[last][i] * own;
      bend += pull.get(voxel) * own * own;
    }
    return new Quartic(2 * fall, bend, 0, 0);
  }
}
