package org.mh3d.solve;

import java.util.Arrays;
import org.mh3d.base.Planes;
import org.mh3d.base.Shape;
import org.mh3d.base.Vec3;
import org.mh3d.operator.LinearOperator;
import org.mh3d.operator.separable.Separable;

/**
 * Small problems whose model is a Gaussian blur. With a length of three steps, T is the plain
 * second difference.
 */
public final class Blurs {
  public static final Vec3 STEPS = new Vec3(1, 1, 1);

  private Blurs() {}

  /** A blur of one voxel, of so many standard deviations of the noise at its peak. */
  public static LinearOperator blur(Shape mesh, double peak) {
    return Separable.of(
        axis -> {
          double[][] rows = new double[mesh.size(axis)][mesh.size(axis)];
          for (int r = 0; r < rows.length; r++) {
            int row = r;
            Arrays.setAll(rows[r], c -> Math.cbrt(peak) * Math.exp(-(c - row) * (c - row) / 2.0));
          }
          return rows;
        },
        1);
  }

  /** Takes its Gram matrix from the model's own columns. */
  public static Problem problem(LinearOperator model, Planes data, double lengths) {
    Gram gram =
        (voxel, others) -> {
          Planes one = Planes.zeros(model.domain());
          one.add(voxel, 1);
          synchronized (model) {
            return Arrays.stream(others)
                .mapToDouble(model.adjoint(model.forward(one))::get)
                .toArray();
          }
        };
    return new Problem(model, data, gram, STEPS, STEPS.times(lengths));
  }
}
