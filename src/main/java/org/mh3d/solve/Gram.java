package org.mh3d.solve;

import org.mh3d.base.Shape;

/**
 * Entries of AᵀA, by {@linkplain Shape#voxel voxel number}. They steer a solver and never decide
 * its result, so they need only be near the truth, but must come from some model. Any thread may
 * ask.
 */
@FunctionalInterface
public interface Gram {
  /** The overlap of one voxel's signal with that of each other. */
  double[] row(int voxel, int[] others);
}
