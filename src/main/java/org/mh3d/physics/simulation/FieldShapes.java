package org.mh3d.physics.simulation;

import java.util.Comparator;
import java.util.function.ToDoubleFunction;
import java.util.stream.Stream;
import org.mh3d.base.Axis;
import org.mh3d.base.Vec3;

/** How real coils depart from ideal fields: low-order solutions of Laplace's equation. */
public final class FieldShapes {
  /** The distance from the origin at which a flaw's size is stated. */
  private static final double REACH_MM = 50;

  /** A drive's field at a position, as a share of its amplitude at the origin. */
  @FunctionalInterface
  public interface Drive {
    Drive EVEN = scaled(position -> 1);

    Vec3 at(Axis axis, Vec3 positionMm);
  }

  private FieldShapes() {}

  /** A drive that keeps its direction. */
  public static Drive scaled(ToDoubleFunction<Vec3> share) {
    return (axis, at) -> unit(axis).times(share.applyAsDouble(at));
  }

  /**
   * A short coil. On its axis the field is 1 + slope·u + bend·u², with u in units of 50 mm; off the
   * axis it tilts, as it must to have no source and no curl.
   */
  public static Drive shortCoil(double slope, double bend) {
    return (axis, at) -> {
      double u = at.get(axis) / REACH_MM;
      Vec3 off = at.times(1 / REACH_MM).minus(unit(axis).times(u));
      return unit(axis)
          .times(1 + slope * u + bend * (u * u - off.dot(off) / 2))
          .minus(off.times(slope / 2 + bend * u));
    };
  }

  /**
   * The gradient, plus a cubic term that adds the share {@code bend} at 50 mm along its strongest
   * axis. A field-free line stays one.
   */
  static Vec3 selection(Vec3 gradient, double bend, Vec3 at) {
    Vec3 ideal = Vec3.of(axis -> gradient.get(axis) * at.get(axis));
    if (bend == 0) {
      return ideal;
    }
    Axis strongest =
        Stream.of(Axis.Z, Axis.Y, Axis.X)
            .max(Comparator.comparingDouble(axis -> Math.abs(gradient.get(axis))))
            .orElseThrow();
    double u = at.get(strongest);
    Vec3 off = Vec3.of(axis -> axis == strongest || gradient.get(axis) == 0 ? 0 : at.get(axis));
    double square = off.dot(off);
    boolean line = gradient.x() * gradient.y() * gradient.z() == 0;
    Vec3 cubic =
        line
            ? unit(strongest).times(u * (u * u - 3 * square)).plus(off.times(square - 3 * u * u))
            : unit(strongest)
                .times(u * (u * u - 1.5 * square))
                .plus(off.times(0.375 * square - 1.5 * u * u));
    return ideal.plus(cubic.times(bend * gradient.get(strongest) / (REACH_MM * REACH_MM)));
  }

  static Vec3 unit(Axis along) {
    return Vec3.of(axis -> axis == along ? 1 : 0);
  }
}
