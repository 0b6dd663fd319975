package org.mh3d.solve;

import java.util.Optional;
import java.util.OptionalDouble;
import org.mh3d.base.Planes;

/** Minimises one {@link Objective}, for any number of values of λ. */
public interface Solver {
  /** The most steps to take, unless the user says otherwise. */
  int usualCap();

  /**
   * Solves.
   *
   * @param lambda empty for the solver to choose it
   * @param start an earlier solution of this objective, from which a solver may go on
   */
  Solution solve(OptionalDouble lambda, StopRule stop, Optional<Planes> start, Monitor monitor);
}
