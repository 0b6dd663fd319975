package org.mh3d.solve.fast;

/**
 * A proposed step, from the point ahead.
 *
 * @param squares its squared length, by the curvature that was assumed
 * @param backwards how far it runs against the momentum; positive if that has overshot
 * @param violation how far the point ahead is from optimal, in standard deviations of the noise
 */
record Move(double squares, double backwards, double violation) {
  static final Move NONE = new Move(0, 0, 0);

  static Move of(Move... parts) {
    Move all = NONE;
    for (Move part : parts) {
      all =
          new Move(
              all.squares + part.squares,
              all.backwards + part.backwards,
              Math.max(all.violation, part.violation));
    }
    return all;
  }
}
