package org.mh3d.io.image;

import org.mh3d.base.Axis;
import org.mh3d.base.Planes;
import org.mh3d.base.Shape;

/** Cuts a volume across any axis, with the other two as columns and rows. */
final class Slices {
  private Slices() {}

  /** A copy of one slice. */
  static float[] get(Planes values, Axis across, int index) {
    Shape shape = values.shape();
    if (across == Axis.Z) {
      return values.data()[index].clone();
    }
    int width = shape.size(across.others().get(0));
    float[] slice = new float[width * shape.nz()];
    for (int i = 0; i < slice.length; i++) {
      slice[i] = values.data()[i / width][offset(shape, across, index, i % width)];
    }
    return slice;
  }

  static void set(Planes values, Axis across, int index, float[] slice) {
    Shape shape = values.shape();
    if (across == Axis.Z) {
      System.arraycopy(slice, 0, values.data()[index], 0, slice.length);
      return;
    }
    int width = shape.size(across.others().get(0));
    for (int i = 0; i < slice.length; i++) {
      values.data()[i / width][offset(shape, across, index, i % width)] = slice[i];
    }
  }

  /** The largest finite size of a value. */
  static float peak(float[] values) {
    float peak = 0;
    for (float value : values) {
      float size = Math.abs(value);
      if (size > peak && size != Float.POSITIVE_INFINITY) {
        peak = size;
      }
    }
    return peak;
  }

  private static int offset(Shape shape, Axis across, int index, int column) {
    return across == Axis.Y ? index * shape.nx() + column : column * shape.nx() + index;
  }
}
