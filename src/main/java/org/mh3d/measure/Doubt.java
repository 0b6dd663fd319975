package org.mh3d.measure;

import java.util.Collections;
import java.util.List;
import java.util.OptionalDouble;
import org.mh3d.reconstruction.Uncertainty.Share;

/**
 * How well one region's iron is known, but for the scale that all regions share.
 *
 * @param deviation the standard error of its amount
 * @param least under this, noise or the residue of other sources could have made it
 * @param missed the most iron that the image may not show: what lies beyond its edge, what was
 *     listed apart, or one point too faint to be found
 * @param detectionLimit the least point that could be shown there; NaN outside the scan
 * @param relaxationUs empty if the scan does not tell
 * @param shares by calibration; none if there was only one, or if the region holds no site
 */
public record Doubt(
    double iron,
    double deviation,
    double least,
    double missed,
    double detectionLimit,
    OptionalDouble relaxationUs,
    List<Share> shares) {
  /** So many standard errors to either side hold 95%. */
  public static final double REACH = 1.96;

  /** With more iron that the image may not show. */
  public Doubt lacking(double more) {
    return new Doubt(iron, deviation, least, missed + more, detectionLimit, relaxationUs, shares);
  }

  /** Takes the scale's relative standard error. */
  public Interval interval(double scaleError) {
    double half = REACH * Math.hypot(deviation, scaleError * (iron + missed));
    return new Interval(iron > least ? Math.max(0, iron - half) : 0, iron + missed + half);
  }

  /** The iron of each of so many tracers. What the image may not show could be any one's. */
  public List<Portion> portions(int tracers, double scaleError) {
    Interval all = interval(scaleError);
    if (shares.size() != tracers) {
      return Collections.nCopies(
          tracers,
          new Portion(
              Double.NaN,
              new Interval(0, 1),
              iron > 0 ? Double.NaN : 0,
              new Interval(0, all.high())));
    }
    return shares.stream().map(share -> portion(share, all)).toList();
  }

  private Portion portion(Share known, Interval all) {
    double share = Math.min(1, known.value());
    double reach = REACH * known.error();
    double own = share * iron;
    double down = Math.hypot(share * (iron - all.low()), reach * iron);
    double up = Math.hypot(share * (all.high() - iron - missed), reach * iron) + missed;
    return new Portion(
        share,
        new Interval(Math.max(0, share - reach), Math.min(1, share + reach)),
        own,
        new Interval(Math.max(0, own - down), Math.min(all.high(), own + up)));
  }
}
