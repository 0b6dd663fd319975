package org.mh3d.solve;

import java.util.List;
import org.mh3d.base.Axis;
import org.mh3d.base.Lattice;
import org.mh3d.base.Planes;
import org.mh3d.base.Shape;
import org.mh3d.base.Vec3;
import org.mh3d.base.kernel.Elementwise;
import org.mh3d.operator.LinearOperator;

/**
 * What is to be inverted: data ≈ model·ρ, with ρ ≥ 0 and white noise of standard deviation 1.
 * Complex data are two real images.
 *
 * @param stepsMm the mesh's steps
 * @param lengthsMm on each axis, the scale of the finest detail that the model sees
 * @param layers how many images of the same place are solved for, stacked along z
 */
public record Problem(
    LinearOperator model, Planes data, Gram gram, Vec3 stepsMm, Vec3 lengthsMm, int layers) {
  /** For one image. */
  public Problem(LinearOperator model, Planes data, Gram gram, Vec3 stepsMm, Vec3 lengthsMm) {
    this(model, data, gram, stepsMm, lengthsMm, 1);
  }

  /** The shape of one layer. */
  public Shape layer() {
    Shape all = model.domain();
    return new Shape(all.nx(), all.ny(), all.nz() / layers);
  }

  /** In lengths: samples this far apart still carry every frequency that the model sees. */
  public static final double NYQUIST = 1.2;

  /** In lengths: points that are nearer give nearly one signal. */
  public static final double RESOLUTION = 2;

  /**
   * In lengths: a point's signal is strong this far, so points that are further apart are resolved.
   */
  public static final double LOBE = 3;

  /** The share of the signal that gridding and the mesh miss, however good the calibration. */
  public static final double LEAST_ERROR = 0.002;

  /** The noise's variance may be this much of what it was judged to be. */
  public static final double MOST_NOISE = 1.2;

  /** The energy of a whitened residual, as far as it is beyond the doubt of the noise's level. */
  public static double beyondNoise(Planes residual) {
    return Elementwise.dotAll(residual.data(), residual.data())
        - MOST_NOISE * residual.shape().voxels();
  }

  /** The strides of a lattice that is just fine enough for the model. */
  public Vec3 coarseStrides() {
    return Vec3.of(
        axis ->
            Math.max(
                1,
                Math.min(
                    Math.floorDiv(layer().size(axis), 8),
                    Math.ceil(NYQUIST / 2 / Math.max(1e-9, relativeSteps().get(axis))))));
  }

  /** The axes along which the mesh has room for a shape. */
  public List<Axis> resolvedAxes() {
    return Axis.ALL.stream().filter(axis -> layer().size(axis) > 2).toList();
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
    return Vec3.of(axis -> layer().size(axis) > 1 ? Math.pow(unit / stepsMm.get(axis), 2) : 0);
  }
}
