package org.mh3d.solve.fast;

import java.util.BitSet;
import java.util.Map;
import java.util.Objects;
import org.mh3d.base.Shape;
import org.mh3d.base.Vec3;
import org.mh3d.solve.Clusters;
import org.mh3d.solve.Objective;

/**
 * The voxels around bright points, where iron is cheap. At the full price a point shrinks, and what
 * it then fails to explain moves its neighbours.
 */
final class Discount {

  private final BitSet voxels = new BitSet();

  /** The share of μ that a point pays at a voxel. */
  double share(int voxel) {
    return voxels.get(voxel) ? Tuning.FOUND_PRICE : 1;
  }

  /**
   * Grants it around each source that is bright, where no region could take it; false if there is
   * none.
   */
  boolean grant(Objective objective, Map<Integer, double[]> held, Crowding crowding) {
    Shape mesh = objective.mesh();
    Vec3 reach =
        Vec3.of(
            axis ->
                Math.max(
                    1,
                    Math.min(
                        mesh.size(axis),
                        Tuning.SOURCE_LENGTHS / objective.problem().relativeSteps().get(axis))));
    double limit =
        Tuning.BRIGHT * objective.weights().sparsity() / objective.weights().scales().voxelSignal();
    int[] points =
        held.keySet().stream()
            .mapToInt(voxel -> voxel)
            .filter(voxel -> !crowding.allows(voxel))
            .sorted()
            .toArray();
    BitSet found = new BitSet();
    for (int[] source : Clusters.of(points, mesh, reach, Integer.MAX_VALUE)) {
      double iron = 0;
      for (int voxel : source) {
        iron += Objects.requireNonNull(held.get(voxel))[0];
      }
      for (int i = 0; iron > limit && i < source.length; i++) {
        mesh.addAround(source[i], reach, found);
      }
    }
    found.stream().filter(voxel -> !crowding.allows(voxel)).forEach(voxels::set);
    return !voxels.isEmpty();
  }
}
