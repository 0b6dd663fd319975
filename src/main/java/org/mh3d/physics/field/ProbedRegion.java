package org.mh3d.physics.field;

import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import org.mh3d.base.Axis;
import org.mh3d.base.Vec3;

/** The convex region that some points span, to within its faces in many directions. */
final class ProbedRegion {
  /** A smooth field is still known this far beyond, as a share of the region's radius. */
  private static final double SLACK = 0.03;

  /** An axis along which the points spread less than this share of the widest is not probed. */
  private static final double FLAT = 0.02;

  private static final List<Vec3> DIRECTIONS =
      IntStream.range(0, 125)
          .mapToObj(i -> new Vec3(i % 5 - 2, Math.floorDiv(i, 5) % 5 - 2, Math.floorDiv(i, 25) - 2))
          .filter(direction -> direction.length() > 0)
          .map(direction -> direction.times(1 / direction.length()))
          .toList();

  private final double[] reaches = new double[DIRECTIONS.size()];
  private final Vec3 centre;
  private final Vec3 halfSize;
  private final double radius;

  ProbedRegion(List<Vec3> points) {
    Vec3 least =
        Vec3.of(axis -> points.stream().mapToDouble(at -> at.get(axis)).min().orElseThrow());
    Vec3 most =
        Vec3.of(axis -> points.stream().mapToDouble(at -> at.get(axis)).max().orElseThrow());
    centre = least.plus(most).times(0.5);
    halfSize = most.minus(centre);
    radius = points.stream().mapToDouble(at -> at.minus(centre).length()).max().orElseThrow();
    Arrays.setAll(
        reaches, d -> points.stream().mapToDouble(DIRECTIONS.get(d)::dot).max().orElseThrow());
  }

  Vec3 centreMm() {
    return centre;
  }

  double radiusMm() {
    return radius;
  }

  boolean spans(Axis axis) {
    return halfSize.get(axis) > FLAT * radius;
  }

  boolean contains(Vec3 positionMm) {
    for (int d = 0; d < reaches.length; d++) {
      if (DIRECTIONS.get(d).dot(positionMm) > reaches[d] + SLACK * radius) {
        return false;
      }
    }
    return true;
  }

  @Override
  public String toString() {
    return "from " + centre.minus(halfSize) + " to " + centre.plus(halfSize) + " mm";
  }
}
