package org.mh3d.solve.fast;

import java.util.Arrays;
import java.util.BitSet;
import java.util.List;
import java.util.function.Function;
import java.util.function.UnaryOperator;
import org.mh3d.base.Planes;
import org.mh3d.base.Shape;
import org.mh3d.base.Vec3;
import org.mh3d.base.math.Matrices;
import org.mh3d.operator.LinearOperator;
import org.mh3d.solve.Clusters;
import org.mh3d.solve.Objective;

/**
 * The second step: the penalties shrink each source by about one detection limit, so each is scaled
 * by the factor that fits the data best. Its shape stays.
 */
final class Lifting {
  private static final int MOST_STEPS = 12;

  private Lifting() {}

  /** Scales the sources of an image in place, given Aρ − d. */
  static void apply(Objective objective, Planes image, Planes residual) {
    Shape mesh = objective.mesh();
    int[] filled = image.positive();
    if (filled.length == 0) {
      return;
    }
    Vec3 steps = objective.problem().relativeSteps();
    List<int[]> sources =
        Clusters.of(
            filled,
            mesh,
            Vec3.of(axis -> Math.max(1, Tuning.SOURCE_LENGTHS / steps.get(axis))),
            Integer.MAX_VALUE);
    Box box = Box.around(mesh, filled, axis -> new BitSet());
    LinearOperator model = objective.problem().model().restrictedTo(box.voxels());
    Function<Planes, double[]> gather =
        values -> {
          Planes slopes = model.adjoint(values);
          double[] sums = new double[sources.size()];
          for (int s = 0; s < sums.length; s++) {
            for (int voxel : sources.get(s)) {
              sums[s] += (double) image.get(voxel) * slopes.get(box.packed(voxel));
            }
          }
          return sums;
        };
    // A trace far below the detection limit stays as it is.
    double damping = Math.pow(Tuning.UNLIFTED * objective.weights().sparsity(), 2);
    double[] scale = new double[sources.size()];
    for (int s = 0; s < scale.length; s++) {
      double sum = 0;
      for (int voxel : sources.get(s)) {
        sum += image.get(voxel);
      }
      scale[s] = Math.pow(sum * objective.weights().scales().voxelSignal(), 2) + damping;
    }
    double[] excess =
        conjugateGradients(
            factors -> {
              Planes scaled = Planes.zeros(box.shape());
              for (int s = 0; s < factors.length; s++) {
                for (int voxel : sources.get(s)) {
                  scaled.add(box.packed(voxel), factors[s] * image.get(voxel));
                }
              }
              double[] product = gather.apply(model.forward(scaled));
              Matrices.add(product, damping, factors, factors.length);
              return product;
            },
            scale,
            gather.apply(residual));
    for (int s = 0; s < excess.length; s++) {
      for (int voxel : sources.get(s)) {
        image.add(voxel, -Math.min(1, excess[s]) * image.get(voxel));
      }
    }
  }

  /** Solves M·x = b to a thousandth, with a rough diagonal of M to scale the steps. */
  private static double[] conjugateGradients(
      UnaryOperator<double[]> matrix, double[] diagonal, double[] b) {
    int n = b.length;
    double[] x = new double[n];
    double[] direction = new double[n];
    double last = Double.POSITIVE_INFINITY;
    double enough = 0;
    for (int step = 0; step < MOST_STEPS; step++) {
      double[] scaled = new double[n];
      Arrays.setAll(scaled, i -> b[i] / diagonal[i]);
      double size = Matrices.dot(scaled, b, n);
      enough = step == 0 ? 1e-6 * size : enough;
      if (!(size > enough)) {
        break;
      }
      Matrices.add(scaled, size / last, direction, n);
      direction = scaled;
      last = size;
      double[] bent = matrix.apply(direction);
      double length = size / Matrices.dot(bent, direction, n);
      Matrices.add(x, length, direction, n);
      Matrices.add(b, -length, bent, n);
    }
    return x;
  }
}
