package org.mh3d.reconstruction.turning;

import org.mh3d.base.Axis;
import org.mh3d.base.Planes;
import org.mh3d.base.Shape;

/** An image as its columns along one axis, numbered as the voxels of a slice across it are. */
record Columns(Shape shape, Axis along) {

  int length() {
    return shape.size(along);
  }

  int count() {
    return (int) (shape.voxels() / length());
  }

  /** How far the number of a column moves with its place on another axis. */
  int stride(Axis axis) {
    Axis first = along == Axis.X ? Axis.Y : Axis.X;
    return axis == first ? 1 : shape.size(first);
  }

  /** A column's place on an axis; 0 on its own. */
  int place(int column, Axis axis) {
    return axis == along ? 0 : column / stride(axis) % shape.size(axis);
  }

  /** Copies a column out, and says whether it holds anything. */
  boolean read(Planes image, int column, float[] values) {
    int bits = 0;
    if (along == Axis.Z) {
      for (int z = 0; z < values.length; z++) {
        values[z] = image.data()[z][column];
        bits |= Float.floatToRawIntBits(values[z]);
      }
      return bits != 0;
    }
    float[] plane = image.data()[place(column, Axis.Z)];
    int step = along == Axis.X ? 1 : shape.nx();
    for (int i = 0, at = start(column); i < values.length; i++, at += step) {
      values[i] = plane[at];
      bits |= Float.floatToRawIntBits(values[i]);
    }
    return bits != 0;
  }

  void write(float[] values, int column, Planes image) {
    if (along == Axis.Z) {
      for (int z = 0; z < values.length; z++) {
        image.data()[z][column] = values[z];
      }
      return;
    }
    float[] plane = image.data()[place(column, Axis.Z)];
    int step = along == Axis.X ? 1 : shape.nx();
    for (int i = 0, at = start(column); i < values.length; i++, at += step) {
      plane[at] = values[i];
    }
  }

  private int start(int column) {
    return place(column, Axis.Y) * shape.nx() + place(column, Axis.X);
  }
}
