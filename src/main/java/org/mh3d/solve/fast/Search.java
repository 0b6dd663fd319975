package org.mh3d.solve.fast;

import java.util.Arrays;
import java.util.stream.IntStream;
import org.mh3d.base.Lattice;
import org.mh3d.base.Planes;
import org.mh3d.base.Shape;
import org.mh3d.base.parallel.Parallel;
import org.mh3d.operator.LinearOperator;
import org.mh3d.solve.Problem;

/** Looks over a lattice of the mesh for points that would lower the objective. */
final class Search {

  private final Problem problem;
  private final Lattice lattice;
  private final LinearOperator model;
  private final Planes slopes;

  /** A coarse lattice is eight times quicker, and misses only peaks that are hardly over μ. */
  Search(Problem problem, boolean coarse) {
    this.problem = problem;
    Shape mesh = problem.model().domain();
    lattice = coarse ? Lattice.every(mesh, problem.coarseStrides()) : Lattice.all(mesh);
    model = coarse ? problem.coarseModel() : problem.model();
    slopes = Planes.zeros(lattice.shape());
  }

  /**
   * The voxels at which the misfit falls most steeply, and by more than μ.
   *
   * @param residual Aρ − d
   */
  int[] peaks(Planes residual, double mu) {
    model.adjoint(residual, slopes);
    int[][] peaks = new int[slopes.shape().nz()][];
    Parallel.forEach(peaks.length, z -> peaks[z] = peaks(z, mu));
    return Arrays.stream(peaks).flatMapToInt(Arrays::stream).toArray();
  }

  private int[] peaks(int z, double mu) {
    IntStream.Builder peaks = IntStream.builder();
    Shape shape = slopes.shape();
    float[] plane = slopes.data()[z];
    float[] below = slopes.data()[Math.max(0, z - 1)];
    float[] above = slopes.data()[Math.min(shape.nz() - 1, z + 1)];
    float level = (float) -mu;
    for (int i = next(plane, below, above, 0, level);
        i < plane.length;
        i = next(plane, below, above, i + 1, level)) {
      int x = i % shape.nx();
      int y = i / shape.nx();
      if (isLowest(plane, x, y, plane[i])
          && isLowest(below, x, y, plane[i])
          && isLowest(above, x, y, plane[i])) {
        peaks.add(problem.model().domain().voxel(lattice.x()[x], lattice.y()[y], lattice.z()[z]));
      }
    }
    return peaks.build().toArray();
  }

  /** The next pixel that is under a level, and under those in the planes on both sides. */
  private static int next(float[] plane, float[] below, float[] above, int from, float level) {
    int i = from;
    while (i < plane.length && (plane[i] >= level || plane[i] > below[i] || plane[i] > above[i])) {
      i++;
    }
    return i;
  }

  private boolean isLowest(float[] plane, int x, int y, float value) {
    int width = slopes.shape().nx();
    for (int j = Math.max(0, y - 1); j <= Math.min(slopes.shape().ny() - 1, y + 1); j++) {
      for (int i = Math.max(0, x - 1); i <= Math.min(width - 1, x + 1); i++) {
        if (plane[j * width + i] < value) {
          return false;
        }
      }
    }
    return true;
  }
}
