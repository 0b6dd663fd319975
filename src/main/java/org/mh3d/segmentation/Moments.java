package org.mh3d.segmentation;

import java.util.function.IntFunction;
import java.util.function.IntToDoubleFunction;
import org.mh3d.base.Vec3;

/**
 * The sum, the centre and the spread of the iron in some voxels.
 *
 * @param reachMm half the side of an evenly filled box with the same spread
 */
public record Moments(double iron, Vec3 centreMm, Vec3 reachMm) {

  public static Moments of(int[] voxels, IntToDoubleFunction value, IntFunction<Vec3> placeMm) {
    double iron = 0;
    Vec3 sum = Vec3.ZERO;
    Vec3 squares = Vec3.ZERO;
    for (int voxel : voxels) {
      Vec3 at = placeMm.apply(voxel);
      double amount = value.applyAsDouble(voxel);
      iron += amount;
      sum = sum.plus(at.times(amount));
      squares =
          squares.plus(new Vec3(at.x() * at.x(), at.y() * at.y(), at.z() * at.z()).times(amount));
    }
    Vec3 centre = sum.times(1 / iron);
    Vec3 mean = squares.times(1 / iron);
    return new Moments(
        iron,
        centre,
        Vec3.of(
            axis -> Math.sqrt(3 * Math.max(0, mean.get(axis) - Math.pow(centre.get(axis), 2)))));
  }
}
