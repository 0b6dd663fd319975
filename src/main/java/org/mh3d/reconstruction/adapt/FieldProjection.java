package org.mh3d.reconstruction.adapt;

import java.util.List;
import org.mh3d.base.Lattice;
import org.mh3d.base.Planes;
import org.mh3d.base.kernel.Elementwise;
import org.mh3d.operator.Diagonal;
import org.mh3d.operator.LinearOperator;
import org.mh3d.solve.Problem;

/**
 * Variable projection for iron that fills space, which has too many voxels to factor. Conjugate
 * gradients on the coarse lattice change each voxel as freely as it holds iron.
 */
final class FieldProjection implements Projection {
  private final LinearOperator model;
  private final Runnable pulse;

  FieldProjection(Problem problem, Planes image, Runnable pulse) {
    this.pulse = pulse;
    Planes roots = Lattice.every(image.shape(), problem.coarseStrides()).pick(image);
    for (float[] plane : roots.data()) {
      for (int i = 0; i < plane.length; i++) {
        plane[i] = (float) Math.sqrt(plane[i]);
      }
    }
    model = problem.coarseModel().after(new Diagonal(List.of(roots)));
  }

  @Override
  public Planes remainder(Planes signal, double share, double least) {
    Planes left = signal.copy();
    Planes direction = Planes.zeros(model.range());
    double last = Double.POSITIVE_INFINITY;
    for (int step = 0; step < VariableProjection.MOST_STEPS; step++) {
      pulse.run();
      Planes slopes = model.adjoint(left);
      double squares = slopes.dot(slopes);
      if (!(squares > 0)) {
        break;
      }
      Elementwise.blendAll(direction.data(), squares / last, 1, model.forward(slopes).data());
      last = squares;
      double length = left.dot(direction) / direction.dot(direction);
      double gain = length * left.dot(direction);
      Elementwise.blendAll(left.data(), 1, -length, direction.data());
      if (gain < share * left.dot(left) + least) {
        break;
      }
    }
    return left;
  }
}
