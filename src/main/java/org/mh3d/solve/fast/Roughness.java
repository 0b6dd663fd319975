package org.mh3d.solve.fast;

import java.util.Arrays;
import java.util.List;
import org.mh3d.base.Axis;
import org.mh3d.base.Planes;
import org.mh3d.base.Shape;
import org.mh3d.base.Vec3;
import org.mh3d.base.kernel.Elementwise;
import org.mh3d.base.parallel.Parallel;
import org.mh3d.base.parallel.Scratch;
import org.mh3d.solve.Objective;
import org.mh3d.solve.Problem;

/**
 * The price of a field r = ψ², in points of the same iron: Σ r·(1 + φ(s)), where s = ℓ·|∇r|/r and φ
 * is Charbonnier's function. So a gentle slope pays its Fisher information, and an edge its total
 * variation, which does not ring. Both are convex in r. Iron that is no denser than noise would
 * draw it pays a logarithmic price besides, which keeps empty space empty.
 *
 * <p>An instance is the quadratic form ψᵀLψ that touches that price from above at one field, as in
 * iteratively reweighted least squares. ψ is zero beyond the lattice, and has no slope across the
 * border of a compartment.
 */
final class Roughness {
  private static final Scratch SHIFTED = new Scratch();
  private static final Scratch PULL = new Scratch();

  private final Shape shape;
  private final Price price;
  private final float[][] parts;

  /** Along each axis, 4ℓ² over the squared step. */
  private final Vec3 stiffness;

  /** Minus L's entry for the next voxel along each axis, and its entry for the voxel itself. */
  private final Planes[] bonds = new Planes[3];

  private final Planes diagonal;

  /** By voxel, the slope of φ by s². */
  private final Planes weights;

  private final double faint;

  /** The price of the first faint iron in a voxel. */
  private final double entry;

  /** φ(s) = weight·(√(s² + knee²) − knee). */
  record Price(double weight, double knee) {}

  /** Takes μ in standard deviations of Aᵀ·noise. It is zero until it has touched a field. */
  Roughness(Objective objective, Roots roots, Price price, double sparsity) {
    this.price = price;
    parts = roots.parts().numbers().data();
    shape = roots.field().shape();
    stiffness = stiffness(objective, roots);
    diagonal = Planes.zeros(shape);
    weights = Planes.zeros(shape);
    Arrays.setAll(bonds, axis -> Planes.zeros(shape));
    faint = faint(objective, roots);
    entry = sparsity > 0 ? Tuning.EMPTY_SPARSITY / sparsity : 0;
  }

  /** Tissue knows nothing of the scanner's axes, so one length serves for all: their mean. */
  private static Vec3 stiffness(Objective objective, Roots roots) {
    Problem problem = objective.problem();
    List<Axis> axes = problem.resolvedAxes();
    double lengthMm =
        Math.exp(
            axes.stream()
                .mapToDouble(axis -> Math.log(problem.lengthsMm().get(axis)))
                .average()
                .orElse(0));
    return Vec3.of(
        axis ->
            axes.contains(axis)
                ? Math.pow(
                    2 * lengthMm / problem.stepsMm().get(axis) / roots.strides().get(axis), 2)
                : 0);
  }

  /** The iron in a voxel of some lattice under which a field is faint. */
  static double faint(Objective objective, Roots roots) {
    Vec3 stiffness = stiffness(objective, roots);
    return Axis.ALL.stream()
        .mapToDouble(stiffness::get)
        .filter(own -> own > 0)
        .reduce(
            Tuning.FAINT / objective.weights().scales().voxelSignal(),
            (iron, own) -> iron * 2 / Math.sqrt(own));
  }

  /** Becomes the form that touches the price at a field. */
  void touch(float[][] root) {
    Parallel.forEach(shape.nz(), z -> weigh(root, z));
    Parallel.forEach(shape.nz(), this::bind);
  }

  /** φ is concave in s², so its tangent there lies above it. */
  private void weigh(float[][] root, int z) {
    float[] own = root[z];
    int lower = Math.max(0, z - 1);
    int upper = Math.min(shape.nz() - 1, z + 1);
    int nx = shape.nx();
    for (int row = 0; row < own.length; row += nx) {
      int north = row > 0 ? -nx : 0;
      int south = row + nx < own.length ? nx : 0;
      for (int i = row; i < row + nx; i++) {
        double at = own[i];
        double slope =
            (stiffness.x()
                        * (step(root, z, i, z, Math.max(row, i - 1))
                            + step(root, z, i, z, Math.min(row + nx - 1, i + 1)))
                    + stiffness.y()
                        * (step(root, z, i, z, i + north) + step(root, z, i, z, i + south))
                    + stiffness.z() * (step(root, z, i, lower, i) + step(root, z, i, upper, i)))
                / 2;
        // Beside an empty voxel s has no bound, and its bonds would else come loose.
        double steep = slope / (at * at + slope / Tuning.STEEPEST + Double.MIN_NORMAL);
        double size = Math.sqrt(steep + price.knee * price.knee);
        double weight = price.weight / (2 * size);
        weights.data()[z][i] = (float) weight;
        diagonal.data()[z][i] =
            (float)
                (1
                    + price.weight * (size - price.knee)
                    - weight * steep
                    + entry * faint / (faint + at * at));
      }
    }
  }

  /** The squared difference between two voxels, each given by its plane and its place there. */
  private double step(float[][] root, int z, int i, int otherZ, int other) {
    double difference = root[z][i] - root[otherZ][other];
    return parts[z][i] == parts[otherZ][other] ? difference * difference : 0;
  }

  /** A bond has the mean weight of its two ends. */
  private double bond(int z, int i, int otherZ, int other) {
    return parts[z][i] == parts[otherZ][other]
        ? (weights.data()[z][i] + weights.data()[otherZ][other]) / 2.0
        : 0;
  }

  private void bind(int z) {
    int nx = shape.nx();
    int size = shape.planeSize();
    for (int row = 0; row < size; row += nx) {
      int north = row > 0 ? -nx : 0;
      int south = row + nx < size ? nx : 0;
      for (int i = row; i < row + nx; i++) {
        double x = stiffness.x() * bond(z, i, z, Math.min(row + nx - 1, i + 1));
        double y = stiffness.y() * bond(z, i, z, i + south);
        double up = stiffness.z() * bond(z, i, Math.min(shape.nz() - 1, z + 1), i);
        double back =
            stiffness.x() * bond(z, i, z, Math.max(row, i - 1))
                + stiffness.y() * bond(z, i, z, i + north)
                + stiffness.z() * bond(z, i, Math.max(0, z - 1), i);
        bonds[0].data()[z][i] = (float) x;
        bonds[1].data()[z][i] = (float) y;
        bonds[2].data()[z][i] = (float) up;
        diagonal.data()[z][i] += (float) (x + y + up + back);
      }
      bonds[0].data()[z][row + nx - 1] = 0;
    }
  }

  /** Writes one plane of L·ψ. */
  void apply(float[][] root, int z, float[] out) {
    float[] own = root[z];
    Elementwise.set(out, diagonal.data()[z], own);
    subtract(out, bonds[0].data()[z], own, 1);
    subtract(out, bonds[1].data()[z], own, shape.nx());
    if (z > 0) {
      Elementwise.add(out, -1, bonds[2].data()[z - 1], root[z - 1], out.length);
    }
    if (z < shape.nz() - 1) {
      Elementwise.add(out, -1, bonds[2].data()[z], root[z + 1], out.length);
    }
  }

  /** Takes off the pull between voxels that lie a step apart. Only aligned loops are vectorised. */
  private static void subtract(float[] out, float[] bonds, float[] root, int step) {
    int count = out.length - step;
    float[] shifted = SHIFTED.atLeast(out.length);
    System.arraycopy(root, step, shifted, 0, count);
    Elementwise.add(out, -1, bonds, shifted, count);
    float[] pull = PULL.atLeast(out.length);
    Arrays.fill(shifted, 0, step, 0);
    Arrays.fill(pull, 0, step, 0);
    System.arraycopy(root, 0, shifted, step, count);
    System.arraycopy(bonds, 0, pull, step, count);
    Elementwise.add(out, -1, pull, shifted, out.length);
  }
}
