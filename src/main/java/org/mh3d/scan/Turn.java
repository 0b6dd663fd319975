package org.mh3d.scan;

import java.math.BigDecimal;
import org.mh3d.base.Axis;
import org.mh3d.base.Vec3;

/**
 * How far the magnet is turned about the bore, by the right-hand rule. A scanner's gradient,
 * drives, coils and focus are all given in the magnet's own frame.
 */
public record Turn(Axis bore, double degrees) {
  public static final Turn NONE = new Turn(Axis.Z, 0);

  /** Angles closer than this are one: a monitored gradient scatters by as much. */
  public static final double SAME_DEGREES = 0.25;

  /** No turn is the same about any axis. */
  public Turn {
    bore = degrees == 0 ? Axis.Z : bore;
    degrees += 0.0;
  }

  /** Whether an angle is this one, but for whole turns and scatter. */
  public boolean isAt(double otherDegrees) {
    return Math.abs(Math.IEEEremainder(degrees - otherDegrees, 360)) < SAME_DEGREES;
  }

  /** Such as "8.57°". */
  public String label() {
    return BigDecimal.valueOf(Math.round(100 * degrees), 2).stripTrailingZeros().toPlainString()
        + "°";
  }

  /** A vector of the magnet's frame in that of the scanner, where the sample rests. */
  public Vec3 toScanner(Vec3 inMagnet) {
    return turned(inMagnet, degrees);
  }

  public Vec3 toMagnet(Vec3 inScanner) {
    return turned(inScanner, -degrees);
  }

  private Vec3 turned(Vec3 vector, double by) {
    if (by == 0) {
      return vector;
    }
    Vec3 unit = Vec3.of(axis -> axis == bore ? 1 : 0);
    Vec3 along = unit.times(vector.get(bore));
    return along
        .plus(vector.minus(along).times(Math.cos(Math.toRadians(by))))
        .plus(unit.cross(vector).times(Math.sin(Math.toRadians(by))));
  }
}
