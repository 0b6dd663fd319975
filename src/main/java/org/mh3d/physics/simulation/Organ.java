package org.mh3d.physics.simulation;

import java.util.Arrays;
import java.util.List;
import java.util.function.ToDoubleFunction;
import java.util.stream.IntStream;
import org.mh3d.base.Axis;
import org.mh3d.base.Grid;
import org.mh3d.base.GridAxis;
import org.mh3d.base.Vec3;
import org.mh3d.base.Volume;
import org.mh3d.base.parallel.Parallel;

/**
 * Iron that fills a shape, in mm.
 *
 * @param reach half the sides of a box about the centre that holds it
 * @param concentration in any unit, and 0 outside the shape
 */
record Organ(double ironUg, Vec3 centre, Vec3 reach, ToDoubleFunction<Vec3> concentration) {
  /** The least number of samples along a voxel's side, and across the organ. */
  private static final int SAMPLES_A_VOXEL = 2;

  private static final int SAMPLES_ACROSS = 48;

  static Organ ellipsoid(double ironUg, Vec3 centre, Vec3 radii) {
    return new Organ(ironUg, centre, radii, at -> at.minus(centre).lengthIn(radii) < 1 ? 1 : 0);
  }

  /** A tube with round ends along a polyline. */
  static Organ tube(double ironUg, double radius, Vec3... path) {
    List<Vec3> corners = List.of(path);
    Vec3 low = Vec3.of(axis -> corners.stream().mapToDouble(p -> p.get(axis)).min().orElseThrow());
    Vec3 high = Vec3.of(axis -> corners.stream().mapToDouble(p -> p.get(axis)).max().orElseThrow());
    return new Organ(
        ironUg,
        low.plus(high).times(0.5),
        Vec3.of(axis -> (high.get(axis) - low.get(axis)) / 2 + radius),
        at -> distance(at, corners) < radius ? 1 : 0);
  }

  private static double distance(Vec3 at, List<Vec3> corners) {
    double nearest = Double.POSITIVE_INFINITY;
    for (int i = 1; i < corners.size(); i++) {
      Vec3 side = corners.get(i).minus(corners.get(i - 1));
      Vec3 offset = at.minus(corners.get(i - 1));
      double share = Math.max(0, Math.min(1, offset.dot(side) / side.dot(side)));
      nearest = Math.min(nearest, offset.minus(side.times(share)).length());
    }
    return nearest;
  }

  /** The rim of an ellipsoid, beyond this share of its radii. */
  Organ hollow(double share) {
    return cold(centre, reach.times(share), 0);
  }

  /** With an ellipsoid that keeps only a share of the concentration. */
  Organ cold(Vec3 place, Vec3 radii, double keeps) {
    return times(at -> at.minus(place).lengthIn(radii) < 1 ? keeps : 1);
  }

  /** With a smooth unevenness of this depth, about one wave across. */
  Organ mottled(double depth) {
    double radPerMm = 2.5 / Math.max(reach.x(), Math.max(reach.y(), reach.z()));
    Vec3 first = new Vec3(1.3, 0.4, 0.6).times(radPerMm);
    Vec3 second = new Vec3(-0.5, 1.2, 0.7).times(radPerMm);
    return times(
        at -> {
          Vec3 offset = at.minus(centre);
          return 1 + depth * Math.sin(offset.dot(first) + 1) * Math.cos(offset.dot(second));
        });
  }

  private Organ times(ToDoubleFunction<Vec3> factor) {
    return new Organ(
        ironUg,
        centre,
        reach,
        at -> {
          double plain = concentration.applyAsDouble(at);
          return plain == 0 ? 0 : plain * factor.applyAsDouble(at);
        });
  }

  /** The iron in the voxels around it, which lie at whole multiples of the steps. */
  Volume render(Vec3 steps) {
    Grid grid =
        Grid.of(
            axis -> {
              double step = steps.get(axis);
              long first = Math.round((centre.get(axis) - reach.get(axis)) / step);
              long last = Math.round((centre.get(axis) + reach.get(axis)) / step);
              return new GridAxis(first * step, step, (int) (last - first + 1));
            });
    double[][] x = samples(grid, Axis.X);
    double[][] y = samples(grid, Axis.Y);
    double[][] z = samples(grid, Axis.Z);
    Volume sums = Volume.zeros(grid);
    Parallel.forEach(
        z.length,
        k -> {
          for (int i = 0; i < x.length * y.length; i++) {
            sums.values().data()[k][i] = (float) sum(x[i % x.length], y[i / x.length], z[k]);
          }
        });
    return new Volume(grid, sums.values().times(ironUg / sums.values().sum()));
  }

  /** By voxel, the places within the organ's box at which it is sampled; they are evenly spaced. */
  private double[][] samples(Grid grid, Axis axis) {
    GridAxis along = grid.get(axis);
    double half = reach.get(axis);
    double count = Math.max(SAMPLES_A_VOXEL, Math.ceil(SAMPLES_ACROSS * along.stepMm() / 2 / half));
    double step = along.stepMm() / count;
    double[] places =
        IntStream.range(0, (int) (2 * half / step) + 2)
            .mapToDouble(i -> Math.floor((centre.get(axis) - half - along.at(-0.5)) / step) + i)
            .map(index -> along.at(-0.5) + (index + 0.5) * step)
            .toArray();
    return IntStream.range(0, along.size())
        .mapToObj(i -> Arrays.stream(places).filter(at -> Math.round(along.indexOf(at)) == i))
        .map(own -> own.toArray())
        .toArray(double[][]::new);
  }

  private double sum(double[] xs, double[] ys, double[] zs) {
    double sum = 0;
    for (double z : zs) {
      for (double y : ys) {
        for (double x : xs) {
          sum += concentration.applyAsDouble(new Vec3(x, y, z));
        }
      }
    }
    return sum;
  }
}
