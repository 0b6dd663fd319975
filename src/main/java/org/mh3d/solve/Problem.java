package org.mh3d.solve;

import java.util.function.IntToDoubleFunction;
import org.mh3d.base.Lattice;
import org.mh3d.base.Planes;
import org.mh3d.base.Vec3;
import org.mh3d.operator.LinearOperator;

/**
 * What is to be inverted: data ≈ model·ρ, with ρ ≥ 0 and white noise of standard deviation 1.
 * Complex data are two real images.
 *
 * @param stepsMm the mesh's steps
 * @param lengthsMm on each axis, the scale of the finest detail that the model sees
 */
public record Problem(
    LinearOperator model, Planes data, Gram gram, Vec3 stepsMm, Vec3 lengthsMm, Prices prices) {

  /** With one price everywhere. */
  public Problem(LinearOperator model, Planes data, Gram gram, Vec3 stepsMm, Vec3 lengthsMm) {
    this(model, data, gram, stepsMm, lengthsMm, new Prices(voxel -> 1, 1));
  }

  /** The share of μ that a point pays at each voxel, and the least of them. */
  public record Prices(IntToDoubleFunction share, double least) {}

  public Problem with(Prices others) {
    return new Problem(model, data, gram, stepsMm, lengthsMm, others);
  }

  /** Voxels up to twice this many lengths apart still carry every frequency that the model sees. */
  private static final double COARSE_STEP = 0.6;

  /** The strides of a lattice that is just fine enough for the model. */
  public Vec3 coarseStrides() {
    return Vec3.of(
        axis ->
            Math.max(
                1,
                Math.min(
                    Math.floorDiv(model.domain().size(axis), 8),
                    Math.ceil(COARSE_STEP / Math.max(1e-9, relativeSteps().get(axis))))));
  }

  /** The model on that lattice. */
  public LinearOperator coarseModel() {
    return model.restrictedTo(Lattice.every(model.domain(), coarseStrides()));
  }

  /** The mesh's steps in units of the lengths. */
  public Vec3 relativeSteps() {
    return Vec3.of(axis -> stepsMm.get(axis) / lengthsMm.get(axis));
  }

  /**
   * The weight of each axis's second difference in T, which takes a third of the shortest length as
   * its unit.
   */
  Vec3 curvatures() {
    double unit = Math.min(lengthsMm.x(), Math.min(lengthsMm.y(), lengthsMm.z())) / 3;
    return Vec3.of(
        axis -> model.domain().size(axis) > 1 ? Math.pow(unit / stepsMm.get(axis), 2) : 0);
  }
}
