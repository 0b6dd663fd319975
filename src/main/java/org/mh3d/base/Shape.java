package org.mh3d.base;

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
}
