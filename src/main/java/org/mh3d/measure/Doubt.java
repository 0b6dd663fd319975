package org.mh3d.measure;

import java.util.OptionalDouble;

/**
 * How well one region's iron is known, but for the scale that all regions share.
 *
 * @param deviation the standard error of its amount
 * @param least under this, noise or the residue of other sources could have made it
 * @param missed the most iron that the image may not show: what lies beyond its edge, what was
 *     listed apart, or one point too faint to be found
 * @param detectionLimit the least point that could be shown there; NaN outside the scan
 * @param relaxationUs empty if the scan does not tell
 */
public record Doubt(
    double iron,
    double deviation,
    double least,
    double missed,
    double detectionLimit,
    OptionalDouble relaxationUs) {
  /** So many standard errors to either side hold 95%. */
  public static final double REACH = 1.96;

  /** With more iron that the image may not show. */
  public Doubt lacking(double more) {
    return new Doubt(iron, deviation, least, missed + more, detectionLimit, relaxationUs);
  }

  /** Takes the scale's relative standard error. */
  public Interval interval(double scaleError) {
    double half = REACH * Math.hypot(deviation, scaleError * (iron + missed));
    return new Interval(iron > least ? Math.max(0, iron - half) : 0, iron + missed + half);
  }
}
