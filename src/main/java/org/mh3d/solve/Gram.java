package org.mh3d.solve;

import java.util.Arrays;
import org.mh3d.base.Planes;
import org.mh3d.base.Shape;
import org.mh3d.operator.LinearOperator;

/**
 * Entries of AᵀA, by {@linkplain Shape#voxel voxel number}. They steer a solver and never decide
 * its result, so they need only be near the truth, but must come from some model. Any thread may
 * ask.
 */
@FunctionalInterface
public interface Gram {
  /** They are summed from floats, so a share this small of a signal's energy is rounding. */
  double ROUNDING = 2e-5;

  /** The overlap of one voxel's signal with that of each other. */
  double[] row(int voxel, int[] others);

  /** The energy of one voxel's signal. */
  default double diagonal(int voxel) {
    return row(voxel, new int[] {voxel})[0];
  }

  /** From the model itself, at the cost of a product and its adjoint for each row. */
  static Gram of(LinearOperator model) {
    Object inUse = new Object();
    return (voxel, others) -> {
      Planes unit = Planes.zeros(model.domain());
      unit.add(voxel, 1);
      synchronized (inUse) {
        return Arrays.stream(others).mapToDouble(model.adjoint(model.forward(unit))::get).toArray();
      }
    };
  }
}
