package org.mh3d.solve;

/** The solvers on offer. */
public enum SolverKind {
  /** Points and regions, solved to their minimum. */
  FAST,
  /** The paper's accelerated projected gradient descent. */
  APGD
}
