package org.mh3d.solve;

import java.util.OptionalDouble;

/** Minimises one {@link Objective}, for any number of values of λ. */
public interface Solver {
  /** The most steps to take, unless the user says otherwise. */
  int usualCap();

  /**
   * Solves; it may go on from its last solution.
   *
   * @param lambda empty for the solver to choose it
   */
  Solution solve(OptionalDouble lambda, StopRule stop, Monitor monitor);
}
