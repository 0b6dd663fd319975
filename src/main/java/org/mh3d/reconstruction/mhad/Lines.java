package org.mh3d.reconstruction.mhad;

import java.util.Arrays;
import java.util.List;
import java.util.function.Function;
import java.util.stream.IntStream;
import org.mh3d.base.Axis;
import org.mh3d.base.Planes;
import org.mh3d.base.Shape;

/** Images as bundles of lines along one axis. */
final class Lines {
  private Lines() {}

  /** Gives each line of the images, side by side, to a function that makes a new line of them. */
  static Planes map(
      List<Planes> images, Axis axis, int newSize, Function<double[][], double[]> function) {
    Shape old = images.get(0).shape();
    int[] sizes = {old.nx(), old.ny(), old.nz()};
    sizes[axis.index()] = newSize;
    Planes result = Planes.zeros(new Shape(sizes[0], sizes[1], sizes[2]));
    int inner = axis.others().get(0).index();
    int outer = axis.others().get(1).index();
    int along = axis.index();
    double[][] lines = new double[images.size()][old.size(axis)];
    int[] at = new int[3];
    for (at[outer] = 0; at[outer] < sizes[outer]; at[outer]++) {
      for (at[inner] = 0; at[inner] < sizes[inner]; at[inner]++) {
        for (at[along] = 0; at[along] < old.size(axis); at[along]++) {
          for (int i = 0; i < lines.length; i++) {
            lines[i][at[along]] = images.get(i).get(at[0], at[1], at[2]);
          }
        }
        double[] line = function.apply(lines);
        for (at[along] = 0; at[along] < newSize; at[along]++) {
          result.set(at[0], at[1], at[2], (float) line[at[along]]);
        }
      }
    }
    return result;
  }

  /** Linear interpolation between ascending positions, constant beyond them. */
  static double[] resampled(double[] from, double[] values, double[] to) {
    double[] result = new double[to.length];
    int right = Math.min(1, from.length - 1);
    for (int i = 0; i < to.length; i++) {
      while (right < from.length - 1 && from[right] < to[i]) {
        right++;
      }
      int left = Math.max(0, right - 1);
      double share = left == right ? 0 : (to[i] - from[left]) / (from[right] - from[left]);
      result[i] = values[left] + Math.max(0, Math.min(1, share)) * (values[right] - values[left]);
    }
    return result;
  }

  /** Missing values interpolated from those beside them; zeros if all are missing. */
  static double[] filled(double[] values) {
    int[] known = IntStream.range(0, values.length).filter(i -> !Double.isNaN(values[i])).toArray();
    if (known.length == 0) {
      return new double[values.length];
    }
    return resampled(
        Arrays.stream(known).asDoubleStream().toArray(),
        Arrays.stream(known).mapToDouble(i -> values[i]).toArray(),
        IntStream.range(0, values.length).asDoubleStream().toArray());
  }
}
