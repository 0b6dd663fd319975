package org.mh3d.solve.fast;

import org.mh3d.base.Axis;
import org.mh3d.base.Planes;
import org.mh3d.base.Shape;
import org.mh3d.base.Vec3;
import org.mh3d.operator.LinearOperator;
import org.mh3d.operator.separable.Separable;
import org.mh3d.solve.Problem;

/** AᵀA as if it were a convolution with its row for the middle of the mesh. */
final class TransferFunction {
  private final Vec3 strides;
  private final Planes kernel;

  TransferFunction(Problem problem) {
    strides = problem.coarseStrides();
    LinearOperator model = problem.coarseModel();
    Shape all = model.domain();
    Shape layer = new Shape(all.nx(), all.ny(), all.nz() / problem.layers());
    Planes point = Planes.zeros(all);
    point.set(layer.nx() / 2, layer.ny() / 2, layer.nz() / 2, 1);
    kernel = model.adjoint(model.forward(point)).crop(new int[3], layer);
  }

  /**
   * Its height, in any unit, for cosines of 0, 1, 2 and more half periods along each axis.
   *
   * @param widths the length that holds those, in the mesh's voxels
   */
  Planes over(Vec3 widths) {
    return Separable.of(axis -> cosines(axis, widths.get(axis) / strides.get(axis)), 1)
        .forward(kernel);
  }

  /** Under a Hann window, since a kernel that is cut off would ring. */
  private double[][] cosines(Axis axis, double width) {
    int size = kernel.shape().size(axis);
    double[][] cosines = new double[(int) Math.max(1, width)][size];
    for (int i = 0; i < size; i++) {
      int away = i - size / 2;
      double window = Math.pow(Math.cos(Math.PI * away / (size + 1)), 2);
      for (int j = 0; j < cosines.length; j++) {
        cosines[j][i] = window * Math.cos(Math.PI * j * away / width);
      }
    }
    return cosines;
  }
}
