package org.mh3d.solve;

/** The solvers on offer. */
public enum SolverKind {
  /** Quasi-Newton steps on the square root of the image. */
  FAST,
  /** The paper's accelerated projected gradient descent. */
  APGD
}
