package org.mh3d.reconstruction.band;

/**
 * A unit of iron along one axis, even within some reach of a centre.
 *
 * @param derivative how often it is differentiated by that centre
 */
public record Spread(double centreMm, double reachMm, int derivative) {
  public static Spread at(double mm) {
    return new Spread(mm, 0, 0);
  }
}
