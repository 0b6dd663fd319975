package org.mh3d.io.array;

import java.util.Arrays;

/** A block of a row-major array: where it starts and how far it goes on each axis. */
public record Box(long[] start, int[] size) {
  /** So many whole rows of the first axis. */
  public static Box rows(long[] shape, long first, int count) {
    long[] start = new long[shape.length];
    int[] size = new int[shape.length];
    for (int axis = 0; axis < shape.length; axis++) {
      start[axis] = axis == 0 ? first : 0;
      size[axis] = axis == 0 ? count : Math.toIntExact(shape[axis]);
    }
    return new Box(start, size);
  }

  /** The same block with another range on one axis. */
  public Box with(int axis, long first, int count) {
    Box changed = new Box(start.clone(), size.clone());
    changed.start[axis] = first;
    changed.size[axis] = count;
    return changed;
  }

  public int rank() {
    return size.length;
  }

  public int elements() {
    int elements = 1;
    for (int length : size) {
      elements = Math.multiplyExact(elements, length);
    }
    return elements;
  }

  /** The distance, in elements, between neighbours on each axis. */
  public int[] strides() {
    int[] strides = new int[size.length];
    int stride = 1;
    for (int axis = size.length - 1; axis >= 0; axis--) {
      strides[axis] = stride;
      stride *= size[axis];
    }
    return strides;
  }

  /** Copies the elements that this block shares with another from its bytes to the other's. */
  public void copyOverlap(byte[] mine, Box other, byte[] theirs, int elementBytes) {
    int[] from = strides();
    int[] to = other.strides();
    int[] counts = new int[rank()];
    int source = 0;
    int target = 0;
    for (int axis = 0; axis < rank(); axis++) {
      long first = Math.max(start[axis], other.start[axis]);
      long end = Math.min(start[axis] + size[axis], other.start[axis] + other.size[axis]);
      counts[axis] = (int) (end - first);
      from[axis] *= elementBytes;
      to[axis] *= elementBytes;
      source += (int) (first - start[axis]) * from[axis];
      target += (int) (first - other.start[axis]) * to[axis];
    }
    int run = elementBytes;
    for (int axis = rank() - 1; axis >= 0 && from[axis] == run && to[axis] == run; axis--) {
      run *= counts[axis];
      counts[axis] = 1;
    }
    int[] axes = new int[rank()];
    int loops = 0;
    for (int axis = 0; axis < rank(); axis++) {
      if (counts[axis] > 1) {
        axes[loops++] = axis;
      }
    }
    new Copy(mine, theirs, Arrays.copyOf(axes, loops), counts, from, to, run)
        .from(0, source, target);
  }

  private record Copy(
      byte[] mine, byte[] theirs, int[] axes, int[] counts, int[] from, int[] to, int run) {
    void from(int loop, int source, int target) {
      if (loop == axes.length) {
        System.arraycopy(mine, source, theirs, target, run);
        return;
      }
      int count = counts[axes[loop]];
      int sourceStep = from[axes[loop]];
      int targetStep = to[axes[loop]];
      if (loop + 1 < axes.length) {
        for (int i = 0; i < count; i++) {
          from(loop + 1, source + i * sourceStep, target + i * targetStep);
        }
        return;
      }
      for (int i = 0; i < count; i++) {
        System.arraycopy(mine, source + i * sourceStep, theirs, target + i * targetStep, run);
      }
    }
  }
}
