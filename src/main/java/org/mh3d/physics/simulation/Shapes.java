package org.mh3d.physics.simulation;

import java.util.ArrayList;
import java.util.List;
import java.util.function.DoubleFunction;
import java.util.stream.IntStream;
import org.mh3d.base.GridAxis;
import org.mh3d.base.Vec3;

/** Points along simple figures, centred on the origin. Lengths are in mm. */
public final class Shapes {
  private Shapes() {}

  /** Points of a curve, at the middles of {@code count} equal steps of a parameter from 0 to 1. */
  public static List<Vec3> curve(int count, DoubleFunction<Vec3> at) {
    return IntStream.range(0, count).mapToObj(i -> at.apply((i + 0.5) / count)).toList();
  }

  /** A helix around z. */
  public static List<Vec3> helix(double radius, double height, double turns, int count) {
    return curve(count, t -> polar(radius, turns * t).plus(new Vec3(0, 0, height * (t - 0.5))));
  }

  /** A spiral in the xy plane from the centre outwards, with nearly even steps along it. */
  public static List<Vec3> spiral(double radius, double turns, int count) {
    return curve(count, t -> polar(radius * Math.sqrt(t), turns * Math.sqrt(t)));
  }

  /** The outline of a regular polygon in the xy plane, with one side parallel to x. */
  public static List<Vec3> polygon(int corners, double radius, int count) {
    return curve(
        count,
        t -> {
          double side = Math.floor(t * corners);
          Vec3 from = polar(radius, (side + 0.5) / corners - 0.25);
          Vec3 to = polar(radius, (side + 1.5) / corners - 0.25);
          return from.plus(to.minus(from).times(t * corners - side));
        });
  }

  /** Points spread evenly over a sphere, on a Fibonacci lattice. */
  public static List<Vec3> sphere(double radius, int count) {
    double goldenTurn = (3 - Math.sqrt(5)) / 2;
    return curve(
        count,
        t ->
            polar(2 * radius * Math.sqrt(t * (1 - t)), goldenTurn * t * count)
                .plus(new Vec3(0, 0, radius * (2 * t - 1))));
  }

  /** A cubic lattice of {@code across} points a side. */
  public static List<Vec3> lattice(double spacing, int across) {
    double[] places = GridAxis.centred(0, spacing, across).positions();
    List<Vec3> points = new ArrayList<>();
    for (double z : places) {
      for (double y : places) {
        for (double x : places) {
          points.add(new Vec3(x, y, z));
        }
      }
    }
    return points;
  }

  /** An evenly filled ball, with {@code across} points along its diameter. */
  public static List<Vec3> ball(double radius, int across) {
    return lattice(2 * radius / across, across).stream().filter(p -> p.length() <= radius).toList();
  }

  private static Vec3 polar(double radius, double turns) {
    double angle = 2 * Math.PI * turns;
    return new Vec3(radius * Math.cos(angle), radius * Math.sin(angle), 0);
  }
}
