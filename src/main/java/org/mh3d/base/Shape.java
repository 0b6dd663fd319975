package org.mh3d.base;

import java.util.BitSet;

/** The size of a 3D image: columns, rows and planes. */
public record Shape(int nx, int ny, int nz) {
  public int size(Axis axis) {
    return switch (axis) {
      case X -> nx;
      case Y -> ny;
      case Z -> nz;
    };
  }

  public int planeSize() {
    return Math.multiplyExact(nx, ny);
  }

  public long voxels() {
    return (long) nx * ny * nz;
  }

  /** A voxel's place along an axis. Voxels are numbered along rows, plane after plane. */
  public int index(int voxel, Axis axis) {
    return switch (axis) {
      case X -> voxel % nx;
      case Y -> voxel / nx % ny;
      case Z -> voxel / (nx * ny);
    };
  }

  /** The number that a voxel of several {@linkplain #stacked stacked} images has within its own. */
  public int unstacked(int voxel) {
    return voxel % (int) voxels();
  }

  /** The number of the voxel at a place. */
  public int voxel(int x, int y, int z) {
    return (z * ny + y) * nx + x;
  }

  /** The shape of several such images, one after another along z. */
  public Shape stacked(int count) {
    return new Shape(nx, ny, nz * count);
  }

  /** With rows and columns swapped. */
  public Shape turned() {
    return new Shape(ny, nx, nz);
  }

  @Override
  public String toString() {
    return nx + "x" + ny + "x" + nz;
  }

  /** Adds to a set the voxels within some whole steps of one. */
  public void addAround(int voxel, Vec3 steps, BitSet voxels) {
    int x = index(voxel, Axis.X);
    int y = index(voxel, Axis.Y);
    int z = index(voxel, Axis.Z);
    for (int k = Math.max(0, z - (int) steps.z());
        k <= Math.min(nz - 1, z + (int) steps.z());
        k++) {
      for (int j = Math.max(0, y - (int) steps.y());
          j <= Math.min(ny - 1, y + (int) steps.y());
          j++) {
        voxels.set(
            voxel(Math.max(0, x - (int) steps.x()), j, k),
            voxel(Math.min(nx, x + (int) steps.x() + 1), j, k));
      }
    }
  }
}
