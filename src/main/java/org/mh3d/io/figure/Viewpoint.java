package org.mh3d.io.figure;

import java.awt.geom.Point2D;
import java.awt.geom.Rectangle2D;
import java.util.List;
import java.util.OptionalDouble;
import org.mh3d.base.Axis;
import org.mh3d.base.Vec3;

/**
 * From where a panel looks. Its rays are parallel, so one scale bar holds at every depth.
 *
 * @param sliceMm the depth of a slice; empty for a projection
 * @param caption may be empty
 */
public record Viewpoint(Vec3 right, Vec3 down, OptionalDouble sliceMm, String caption) {
  /**
   * Along an axis, with the first of the others to the right.
   *
   * @param upright whether the second runs up, as a subject's head does, or down as in ImageJ
   */
  public static Viewpoint along(Axis axis, boolean upright) {
    return new Viewpoint(
        unit(axis.others().get(0)),
        unit(axis.others().get(1)).times(upright ? -1 : 1),
        OptionalDouble.empty(),
        "");
  }

  /** The upright view along y, after a walk around z and a climb towards it. */
  public static Viewpoint turned(double aroundDegrees, double aboveDegrees) {
    double around = Math.toRadians(aroundDegrees);
    double above = Math.toRadians(aboveDegrees);
    Vec3 ahead = new Vec3(-Math.sin(around), Math.cos(around), 0);
    return new Viewpoint(
        new Vec3(Math.cos(around), Math.sin(around), 0),
        ahead.times(-Math.sin(above)).minus(unit(Axis.Z).times(Math.cos(above))),
        OptionalDouble.empty(),
        "");
  }

  public Viewpoint through(Vec3 mm, String words) {
    return new Viewpoint(right, down, OptionalDouble.of(mm.dot(ahead())), words);
  }

  static Vec3 unit(Axis axis) {
    return Vec3.of(other -> other == axis ? 1 : 0);
  }

  Vec3 ahead() {
    return right.cross(down);
  }

  boolean isTurned() {
    return Axis.ALL.stream().allMatch(axis -> Math.abs(ahead().get(axis)) < 1 - 1e-9);
  }

  /** Where a place is seen, in mm to the right and down. */
  public Point2D sees(Vec3 mm) {
    return new Point2D.Double(mm.dot(right), mm.dot(down));
  }

  /** The least window that shows these places. */
  public Rectangle2D window(List<Vec3> placesMm) {
    Point2D first = sees(placesMm.get(0));
    Rectangle2D window = new Rectangle2D.Double(first.getX(), first.getY(), 0, 0);
    placesMm.forEach(place -> window.add(sees(place)));
    return window;
  }
}
