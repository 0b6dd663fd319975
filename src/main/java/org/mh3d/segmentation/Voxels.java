package org.mh3d.segmentation;

import java.util.Arrays;
import org.mh3d.base.Axis;
import org.mh3d.base.Grid;
import org.mh3d.base.Memory;
import org.mh3d.base.Shape;
import org.mh3d.base.Vec3;
import org.mh3d.base.Volume;

/** An image's values in one array, as a {@link Region} counts them. Missing values are 0. */
public record Voxels(Grid grid, float[] values) {
  public static Voxels of(Volume image) {
    Shape shape = image.grid().shape();
    Memory.require(
        3.0 * Float.BYTES * shape.voxels(), "An image of " + shape + " voxels", "Crop it");
    float[] values = new float[Math.toIntExact(shape.voxels())];
    int next = 0;
    for (float[] plane : image.values().data()) {
      for (float value : plane) {
        values[next++] = Float.isFinite(value) ? value : 0;
      }
    }
    return new Voxels(image.grid(), values);
  }

  public int stride(Axis axis) {
    return switch (axis) {
      case X -> 1;
      case Y -> grid.x().size();
      case Z -> grid.x().size() * grid.y().size();
    };
  }

  public int index(int voxel, Axis axis) {
    return voxel / stride(axis) % grid.get(axis).size();
  }

  /** The voxel so many steps along an axis, or −1 outside the image. */
  public int neighbour(int voxel, Axis axis, int steps) {
    int index = index(voxel, axis) + steps;
    return index < 0 || index >= grid.get(axis).size() ? -1 : voxel + steps * stride(axis);
  }

  public double sum(int[] voxels) {
    return Arrays.stream(voxels).mapToDouble(voxel -> values[voxel]).sum();
  }

  public double peak(int[] voxels) {
    return Arrays.stream(voxels).mapToDouble(voxel -> values[voxel]).max().orElse(0);
  }

  /** A voxel's indices. */
  public Vec3 place(int voxel) {
    return new Vec3(index(voxel, Axis.X), index(voxel, Axis.Y), index(voxel, Axis.Z));
  }

  /** The centre of mass of some voxels, in indices; NaN unless they hold something. */
  public Vec3 centreOf(int[] voxels) {
    double sum = 0;
    double[] moment = new double[3];
    for (int voxel : voxels) {
      sum += values[voxel];
      for (Axis axis : Axis.ALL) {
        moment[axis.index()] += (double) values[voxel] * index(voxel, axis);
      }
    }
    double total = sum;
    return Vec3.of(axis -> total > 0 ? moment[axis.index()] / total : Double.NaN);
  }

  /** Blurred by a Gaussian of one voxel. */
  public Voxels smoothed() {
    double[] kernel = {1 / 16.0, 4 / 16.0, 6 / 16.0, 4 / 16.0, 1 / 16.0};
    return convolved(Axis.X, kernel).convolved(Axis.Y, kernel).convolved(Axis.Z, kernel);
  }

  /** Convolved along an axis with a centred kernel. Beyond the image are zeros. */
  public Voxels convolved(Axis axis, double[] kernel) {
    float[] out = new float[values.length];
    int reach = kernel.length / 2;
    int stride = stride(axis);
    int last = grid.get(axis).size() - 1;
    for (int voxel = 0; voxel < values.length; voxel++) {
      if (values[voxel] != 0) {
        int index = index(voxel, axis);
        for (int k = Math.max(-reach, -index); k <= Math.min(reach, last - index); k++) {
          out[voxel + k * stride] += (float) (kernel[k + reach] * values[voxel]);
        }
      }
    }
    return new Voxels(grid, out);
  }
}
