package org.mh3d.base;

import java.util.Arrays;
import java.util.BitSet;
import java.util.function.Function;
import java.util.stream.IntStream;
import org.mh3d.base.math.Matrices;

/** Some of an image's columns, rows and planes, each ascending: the voxels where they cross. */
public record Lattice(int[] x, int[] y, int[] z) {
  public static Lattice of(Function<Axis, int[]> along) {
    return new Lattice(along.apply(Axis.X), along.apply(Axis.Y), along.apply(Axis.Z));
  }

  /** Every voxel of an image. */
  public static Lattice all(Shape shape) {
    return of(axis -> IntStream.range(0, shape.size(axis)).toArray());
  }

  /** Every n-th voxel along each axis, about the middle. */
  public static Lattice every(Shape shape, Vec3 strides) {
    return of(
        axis -> {
          int stride = (int) strides.get(axis);
          int last = shape.size(axis) - 1;
          return IntStream.rangeClosed(0, last / stride)
              .map(i -> last % stride / 2 + i * stride)
              .toArray();
        });
  }

  public int[] along(Axis axis) {
    return switch (axis) {
      case X -> x;
      case Y -> y;
      case Z -> z;
    };
  }

  public Shape shape() {
    return new Shape(x.length, y.length, z.length);
  }

  /** A copy of these voxels. */
  public Planes pick(Planes from) {
    Planes picked = Planes.zeros(shape());
    for (int k = 0; k < z.length; k++) {
      for (int j = 0; j < y.length; j++) {
        for (int i = 0; i < x.length; i++) {
          picked.set(i, j, k, from.get(x[i], y[j], z[k]));
        }
      }
    }
    return picked;
  }

  /** Writes an image of this lattice's shape into its voxels of a larger one. */
  public void place(Planes values, Planes into) {
    for (int k = 0; k < z.length; k++) {
      for (int j = 0; j < y.length; j++) {
        for (int i = 0; i < x.length; i++) {
          into.set(x[i], y[j], z[k], values.get(i, j, k));
        }
      }
    }
  }

  /** The entries of an axis's positions that this lattice keeps. */
  public double[] pick(Axis axis, double[] positions) {
    return Matrices.picked(positions, along(axis));
  }

  /** The smallest lattice that holds some voxels of an image. */
  public static Lattice around(Shape shape, int[] voxels) {
    return of(
        axis -> {
          BitSet places = new BitSet();
          for (int voxel : voxels) {
            places.set(shape.index(voxel, axis));
          }
          return places.stream().toArray();
        });
  }

  /** The number that one of this lattice's voxels has in the image. */
  public int voxelIn(Shape image, int number) {
    Shape own = shape();
    return image.voxel(
        x[own.index(number, Axis.X)], y[own.index(number, Axis.Y)], z[own.index(number, Axis.Z)]);
  }

  /**
   * Some voxels' neighbours on a lattice of some strides: two nodes to either side on each axis.
   */
  public static BitSet nodesAround(Shape shape, int[] voxels, Vec3 strides) {
    BitSet nodes = new BitSet();
    Arrays.stream(voxels).forEach(nodes::set);
    int[] steps = {1, shape.nx(), shape.planeSize()};
    for (Axis axis : Axis.ALL) {
      int stride = (int) strides.get(axis);
      BitSet wider = new BitSet();
      for (int voxel = nodes.nextSetBit(0); voxel >= 0; voxel = nodes.nextSetBit(voxel + 1)) {
        int place = shape.index(voxel, axis);
        int last = Math.min(shape.size(axis) - 1, place + 2 * stride - 1);
        for (int node = Math.max(0, place / stride - 1) * stride; node <= last; node += stride) {
          wider.set(voxel + (node - place) * steps[axis.index()]);
        }
      }
      nodes = wider;
    }
    return nodes;
  }

  /** The numbers that some voxels of an image have in this lattice, which holds them. */
  public int[] numbersOf(Shape image, int[] voxels) {
    Shape own = shape();
    int[] numbers = new int[voxels.length];
    for (int i = 0; i < numbers.length; i++) {
      numbers[i] =
          own.voxel(
              Arrays.binarySearch(x, image.index(voxels[i], Axis.X)),
              Arrays.binarySearch(y, image.index(voxels[i], Axis.Y)),
              Arrays.binarySearch(z, image.index(voxels[i], Axis.Z)));
    }
    return numbers;
  }
}
