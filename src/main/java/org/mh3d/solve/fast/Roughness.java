package org.mh3d.solve.fast;

import java.util.Arrays;
import java.util.List;
import org.mh3d.base.Axis;
import org.mh3d.base.Planes;
import org.mh3d.base.Shape;
import org.mh3d.base.Vec3;
import org.mh3d.base.kernel.Elementwise;
import org.mh3d.base.kernel.RowKernels;
import org.mh3d.base.parallel.Parallel;
import org.mh3d.base.parallel.Scratch;
import org.mh3d.solve.Objective;
import org.mh3d.solve.Problem;
import org.mh3d.solve.SparsityWeight;

/**
 * The price of a field r = ψ², in points of the same iron: Σ r + (r + n)·φ(s), where s =
 * ℓ·|∇r|/√(r·(r + n)), n is the least iron whose shape the data resolve, and φ is the Lorentzian
 * (Hebert and Leahy 1989). So a gentle slope pays its Fisher information, and a steep one only its
 * logarithm. A vessel, which is all edge, is thus not pressed to widen. Iron that is no denser than
 * noise would draw it pays a logarithmic price besides, which keeps empty space empty.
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

  /** By axis and voxel, 4ℓ² over the squared step to the next voxel, or 0 if that is cut off. */
  private final float[][][] links = new float[3][][];

  /** Minus L's entry for the next voxel along each axis, and its entry for the voxel itself. */
  private final Planes[] bonds = new Planes[3];

  private final Planes diagonal;

  /** By voxel, the slope of φ by s². */
  private final Planes weights;

  /** n: the iron in a voxel at which a cubic length gives the signal that resolves it. */
  private final double resolved;

  private final double faint;

  /** The price of the first faint iron in a voxel. */
  private final double entry;

  /** φ(s) = weight·ln(1 + s²/knee²). */
  record Price(double weight, double knee) {
    /** φ, from s². */
    double at(double squared) {
      return weight * Math.log(1 + squared / (knee * knee));
    }

    /** Its slope by s². */
    double slope(double squared) {
      return weight / (knee * knee + squared);
    }
  }

  /**
   * Takes μ in standard deviations of Aᵀ·noise. It is zero until it has touched a field.
   *
   * @param distrust the factor on the iron that counts as {@link #faint}
   */
  Roughness(Objective objective, Roots roots, Price price, double sparsity, double distrust) {
    this.price = price;

    shape = roots.field().shape();
    Vec3 stiffness = stiffness(objective, roots);
    Arrays.setAll(
        links, a -> roots.parts().links(Axis.ALL.get(a), (float) stiffness.get(Axis.ALL.get(a))));
    diagonal = Planes.zeros(shape);
    weights = Planes.zeros(shape);
    Arrays.setAll(bonds, axis -> Planes.zeros(shape));
    faint = distrust * faint(objective, roots);
    // Smooth noise is estimated from the image, and would grow with the freedom that n gives it.
    resolved =
        distrust > 1
            ? faint
            : faint / Tuning.FAINT * SparsityWeight.ABOVE_NOISE * SparsityWeight.STAGE;
    entry = sparsity > 0 && price.weight > 0 ? Tuning.EMPTY_SPARSITY / sparsity : 0;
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

  /** That of L. It follows each {@link #touch}. */
  Planes diagonal() {
    return diagonal;
  }

  /** Becomes the form that touches the price at a field. */
  void touch(float[][] root) {
    Parallel.forEach(shape.nz(), z -> weigh(root, z));
    Parallel.forEach(shape.nz(), this::bind);
  }

  /** φ is concave in s², so its tangent there lies above it. */
  private void weigh(float[][] root, int z) {
    float[] own = root[z];
    float[] slopes = diagonal.data()[z];
    float[] squares = PULL.exactly(own.length);
    RowKernels.clear(slopes, slopes.length);
    for (int axis = 0; axis < 2; axis++) {
      RowKernels.set2(squares, own.length, 1, own, -1, next(own, axis));
      Elementwise.set(squares, squares, squares);
      Elementwise.set(squares, squares, links[axis][z]);
      addToBothEnds(slopes, squares, axis);
    }
    for (int other = z == 0 ? 1 : z - 1; other <= Math.min(z + 1, shape.nz() - 1); other += 2) {
      RowKernels.set2(squares, own.length, 1, own, -1, root[other]);
      Elementwise.set(squares, squares, squares);
      Elementwise.add(slopes, 1, squares, links[2][Math.min(z, other)], own.length);
    }
    touch(own, slopes, weights.data()[z]);
  }

  /** Turns each voxel's sum of squared slopes into its own entry, and writes its weight. */
  private void touch(float[] root, float[] entries, float[] weight) {
    for (int i = 0; i < root.length; i++) {
      double iron = (double) root[i] * root[i];
      double slope = entries[i] / 2.0;
      double steep = slope / (iron + resolved);
      double own = price.slope(steep);
      weight[i] = (float) own;
      entries[i] = (float) (1 + price.at(steep) - own * steep + entry * faint / (faint + iron));
    }
  }

  /** A bond has the mean weight of its two ends. */
  private void bind(int z) {
    float[] own = weights.data()[z];
    float[] entries = diagonal.data()[z];
    for (int axis = 0; axis < 2; axis++) {
      bind(bonds[axis].data()[z], own, next(own, axis), links[axis][z]);
      addToBothEnds(entries, bonds[axis].data()[z], axis);
    }
    bind(bonds[2].data()[z], own, weights.data()[Math.min(z + 1, shape.nz() - 1)], links[2][z]);
    Elementwise.blend(entries, 1, 1, bonds[2].data()[z]);
    if (z > 0) {
      float[] below = PULL.exactly(own.length);
      bind(below, weights.data()[z - 1], own, links[2][z - 1]);
      Elementwise.blend(entries, 1, 1, below);
    }
  }

  private static void bind(float[] bonds, float[] one, float[] other, float[] links) {
    RowKernels.set2(bonds, bonds.length, 0.5f, one, 0.5f, other);
    Elementwise.set(bonds, bonds, links);
  }

  /** Each voxel's next along x or y. Only aligned loops are vectorised, so it is a copy. */
  private float[] next(float[] plane, int axis) {
    int step = axis == 0 ? 1 : shape.nx();
    float[] shifted = SHIFTED.exactly(plane.length);
    System.arraycopy(plane, step, shifted, 0, plane.length - step);
    RowKernels.clear(shifted, plane.length - step, step);
    return shifted;
  }

  private float[] previous(float[] plane, int axis) {
    int step = axis == 0 ? 1 : shape.nx();
    float[] shifted = SHIFTED.exactly(plane.length);
    RowKernels.clear(shifted, step);
    System.arraycopy(plane, 0, shifted, step, plane.length - step);
    return shifted;
  }

  private void addToBothEnds(float[] voxels, float[] ofLinks, int axis) {
    Elementwise.blend(voxels, 1, 1, ofLinks);
    Elementwise.blend(voxels, 1, 1, previous(ofLinks, axis));
  }

  /** Writes one plane of L·ψ. */
  void apply(float[][] root, int z, float[] out) {
    float[] own = root[z];
    Elementwise.set(out, diagonal.data()[z], own);
    float[] pull = PULL.exactly(own.length);
    for (int axis = 0; axis < 2; axis++) {
      Elementwise.add(out, -1, bonds[axis].data()[z], next(own, axis), out.length);
      Elementwise.set(pull, bonds[axis].data()[z], own);
      Elementwise.blend(out, 1, -1, previous(pull, axis));
    }
    if (z > 0) {
      Elementwise.add(out, -1, bonds[2].data()[z - 1], root[z - 1], out.length);
    }
    if (z < shape.nz() - 1) {
      Elementwise.add(out, -1, bonds[2].data()[z], root[z + 1], out.length);
    }
  }
}
