package org.mh3d.solve.fast;

import java.util.ArrayList;
import java.util.BitSet;
import java.util.Collections;
import java.util.List;
import java.util.Set;
import java.util.function.IntPredicate;
import org.mh3d.base.Planes;
import org.mh3d.base.Shape;
import org.mh3d.base.Vec3;
import org.mh3d.base.parallel.Parallel;
import org.mh3d.solve.Problem;

/** Looks over the whole mesh for points that would lower the objective. */
final class Search {
  private final Shape mesh;
  private final Planes slopes;

  Search(Shape mesh) {
    this.mesh = mesh;
    slopes = Planes.zeros(mesh);
  }

  /**
   * The voxels around the points that there are, and around each place where the misfit falls most
   * steeply, and by more than a price.
   *
   * @param residual Aρ − d
   * @param open the voxels at which a new point may start
   */
  BitSet candidates(
      Problem problem, Planes residual, Set<Integer> held, double price, IntPredicate open) {
    problem.model().adjoint(residual, slopes);
    List<List<Integer>> peaks = new ArrayList<>(Collections.nCopies(mesh.nz(), List.of()));
    Parallel.forEach(
        mesh.nz(), z -> peaks.set(z, peaks(z, (float) (-price * problem.prices().least()))));
    BitSet points = new BitSet();
    held.forEach(voxel -> addAround(voxel, points));
    for (List<Integer> plane : peaks) {
      for (int voxel : plane) {
        if (open.test(voxel)
            && -slopes.get(voxel) > price * problem.prices().share().applyAsDouble(voxel)) {
          addAround(voxel, points);
        }
      }
    }
    return points;
  }

  private List<Integer> peaks(int z, float level) {
    List<Integer> peaks = new ArrayList<>();
    float[] plane = slopes.data()[z];
    for (int i = firstBelow(plane, 0, level);
        i < plane.length;
        i = firstBelow(plane, i + 1, level)) {
      if (isLowest(i % mesh.nx(), i / mesh.nx(), z)) {
        peaks.add(z * plane.length + i);
      }
    }
    return peaks;
  }

  private static int firstBelow(float[] plane, int from, float level) {
    int i = from;
    while (i < plane.length && plane[i] >= level) {
      i++;
    }
    return i;
  }

  private boolean isLowest(int x, int y, int z) {
    float own = slopes.get(x, y, z);
    for (int k = Math.max(0, z - 1); k <= Math.min(mesh.nz() - 1, z + 1); k++) {
      for (int j = Math.max(0, y - 1); j <= Math.min(mesh.ny() - 1, y + 1); j++) {
        for (int i = Math.max(0, x - 1); i <= Math.min(mesh.nx() - 1, x + 1); i++) {
          if (slopes.get(i, j, k) < own) {
            return false;
          }
        }
      }
    }
    return true;
  }

  private void addAround(int voxel, BitSet points) {
    Discount.addAround(mesh, voxel, new Vec3(1, 1, 1), points);
  }
}
