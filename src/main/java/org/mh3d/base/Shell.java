package org.mh3d.base;

import java.util.Arrays;
import java.util.stream.IntStream;

/** The voxels between two distances from any one voxel of an image. */
public final class Shell {
  private final Shape shape;

  /** The steps to each, as x, y and z in turn. */
  private final int[] steps;

  /**
   * From one distance to under another.
   *
   * @param voxelsEach the voxels to a unit of distance on each axis; with 0 the shell is flat there
   */
  public Shell(Shape shape, Vec3 voxelsEach, double from, double to) {
    this.shape = shape;
    Vec3 reach =
        Vec3.of(axis -> Math.min(shape.size(axis) - 1, Math.floor(to * voxelsEach.get(axis))));
    Vec3 unit = Vec3.of(axis -> voxelsEach.get(axis) > 0 ? voxelsEach.get(axis) : 1);
    IntStream.Builder inside = IntStream.builder();
    for (int z = (int) -reach.z(); z <= reach.z(); z++) {
      for (int y = (int) -reach.y(); y <= reach.y(); y++) {
        for (int x = (int) -reach.x(); x <= reach.x(); x++) {
          double distance = new Vec3(x, y, z).lengthIn(unit);
          if (distance >= from && distance < to) {
            inside.add(x).add(y).add(z);
          }
        }
      }
    }
    steps = inside.build().toArray();
  }

  /** Those that lie in the image, ascending. */
  public int[] around(int voxel) {
    int x0 = shape.index(voxel, Axis.X);
    int y0 = shape.index(voxel, Axis.Y);
    int z0 = shape.index(voxel, Axis.Z);
    int[] voxels = new int[steps.length / 3];
    int count = 0;
    for (int i = 0; i < steps.length; i += 3) {
      int x = x0 + steps[i];
      int y = y0 + steps[i + 1];
      int z = z0 + steps[i + 2];
      if (within(x, shape.nx()) && within(y, shape.ny()) && within(z, shape.nz())) {
        voxels[count++] = shape.voxel(x, y, z);
      }
    }
    return Arrays.copyOf(voxels, count);
  }

  private static boolean within(int index, int size) {
    return index >= 0 && index < size;
  }
}
