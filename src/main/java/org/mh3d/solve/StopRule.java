package org.mh3d.solve;

import org.mh3d.base.Planes;

/**
 * When a solver ends.
 *
 * @param tolerance the largest relative change of any local amount over {@link #ROUND} steps; 0
 *     runs to the cap
 */
public record StopRule(int cap, double tolerance) {
  /** Steps between two looks at the rule. */
  public static final int ROUND = 50;

  /** Amounts below this many detection limits are judged by their change against that. */
  private static final double FAINT = 10;

  public boolean isMet(Planes before, Planes after, SparsityWeight weights) {
    return Neighbourhoods.change(before, after, FAINT * weights.limit()) < tolerance;
  }
}
