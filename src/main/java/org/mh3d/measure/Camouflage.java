package org.mh3d.measure;

import org.mh3d.base.Affine;
import org.mh3d.base.Axis;
import org.mh3d.base.Shape;
import org.mh3d.base.Vec3;
import org.mh3d.base.math.Robust;
import org.mh3d.segmentation.Voxels;
import org.mh3d.solve.Problem;

/**
 * How much iron a point must hold to stand out from the tissue around it. A faint point is drawn as
 * a hill about one length wide, which must be as high again as its surroundings.
 */
final class Camouflage {
  /** The tissue's level is taken in so many places, as far to each side as a scan resolves. */
  private static final Shape SAMPLES = new Shape(5, 5, 5);

  /** It is a high quantile, so that an organ on one side counts and another point does not. */
  private static final double QUANTILE = 0.9;

  private final Voxels image;

  /** How many voxels make a length along each of the image's axes. */
  private final Vec3 length;

  Camouflage(Voxels image, Affine toScanner, Vec3 lengthsMm) {
    this.image = image;
    length =
        Vec3.of(
            axis -> {
              Vec3 step =
                  toScanner
                      .apply(Vec3.of(other -> other == axis ? 1 : 0))
                      .minus(toScanner.apply(Vec3.ZERO));
              return Math.min(image.grid().get(axis).size(), 1 / step.lengthIn(lengthsMm));
            });
  }

  double at(int voxel) {
    Vec3 centre = image.place(voxel);
    Shape shape = image.grid().shape();
    double level =
        Robust.quantile(
            (int) SAMPLES.voxels(),
            sample -> {
              Vec3 place =
                  Vec3.of(
                      axis ->
                          Math.max(
                              0,
                              Math.min(
                                  shape.size(axis) - 1,
                                  Math.rint(
                                      centre.get(axis)
                                          + Problem.RESOLUTION
                                              * length.get(axis)
                                              * (2.0
                                                      * SAMPLES.index(sample, axis)
                                                      / (SAMPLES.size(axis) - 1)
                                                  - 1)))));
              return image.values()[shape.voxel((int) place.x(), (int) place.y(), (int) place.z())];
            },
            QUANTILE);
    return Axis.ALL.stream()
        .mapToDouble(
            axis ->
                Math.max(1, Math.min(shape.size(axis), Math.sqrt(2 * Math.PI) * length.get(axis))))
        .reduce(Math.max(0, level), (iron, voxels) -> iron * voxels);
  }
}
