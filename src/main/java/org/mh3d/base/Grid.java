package org.mh3d.base;

import java.util.function.Function;

/** A regular grid of voxel centres in scanner coordinates. */
public record Grid(GridAxis x, GridAxis y, GridAxis z) {
  public static Grid of(Function<Axis, GridAxis> along) {
    return new Grid(along.apply(Axis.X), along.apply(Axis.Y), along.apply(Axis.Z));
  }

  public GridAxis get(Axis axis) {
    return switch (axis) {
      case X -> x;
      case Y -> y;
      case Z -> z;
    };
  }

  public double voxelMm3() {
    return x.stepMm() * y.stepMm() * z.stepMm();
  }

  public Shape shape() {
    return new Shape(x.size(), y.size(), z.size());
  }

  public Vec3 stepsMm() {
    return new Vec3(x.stepMm(), y.stepMm(), z.stepMm());
  }

  /** The centre of a voxel, by its {@linkplain Shape#voxel number}. */
  public Vec3 at(int voxel) {
    return at(voxel % x.size(), voxel / x.size() % y.size(), voxel / (x.size() * y.size()));
  }

  /** The number of the voxel that is nearest to a place. */
  public int nearest(Vec3 positionMm) {
    Vec3 index =
        Vec3.of(
            axis ->
                Math.max(
                    0,
                    Math.min(
                        get(axis).size() - 1, Math.rint(get(axis).indexOf(positionMm.get(axis))))));
    return shape().voxel((int) index.x(), (int) index.y(), (int) index.z());
  }

  public Vec3 at(int column, int row, int plane) {
    return new Vec3(x.at(column), y.at(row), z.at(plane));
  }
}
