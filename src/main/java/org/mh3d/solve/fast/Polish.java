package org.mh3d.solve.fast;

import java.util.Arrays;
import java.util.BitSet;
import java.util.HashMap;
import java.util.Map;
import org.mh3d.base.Planes;
import org.mh3d.solve.Objective;
import org.mh3d.solve.Problem;

/**
 * Solves for a field's points exactly, with the field held. Gradient steps hardly move iron among
 * neighbouring voxels, and would leave its place there to rounding.
 */
final class Polish {
  private Polish() {}

  /** Changes the roots' points in place. Takes their residual Aρ − d. */
  static void points(Objective objective, Roots roots, Planes residual, Penalty penalty) {
    Problem problem = objective.problem();

    Planes image = Planes.zeros(objective.mesh());
    BitSet candidates = new BitSet();
    int[] voxels =
        Arrays.stream(roots.voxels())
            .map(voxel -> roots.lattice().voxelIn(objective.mesh(), voxel))
            .toArray();
    for (int i = 0; i < voxels.length; i++) {
      candidates.set(voxels[i]);
      image.add(voxels[i], Math.pow(roots.points()[i], 2));
    }
    Map<Integer, double[]> held = new HashMap<>();
    candidates.stream()
        .forEach(voxel -> held.put(voxel, new double[] {image.get(voxel), image.get(voxel)}));
    Problem rest =
        new Problem(
            problem.model(),
            problem.model().forward(image).plus(-1, residual),
            problem.gram(),
            problem.stepsMm(),
            problem.lengthsMm(),
            problem.layers());
    WorkingSet set =
        new WorkingSet(
            new Objective(rest, objective.alpha(), objective.weights()),
            penalty,
            candidates,
            new GramRows(problem.gram()),
            held,
            null);
    for (int step = 0; step < 2 * Tuning.POINT_STEPS; step++) {
      set.step(penalty);
    }
    Planes solved = set.image();
    for (int i = 0; i < voxels.length; i++) {
      // Two cells may share a voxel. A root of zero has no slope, so none is quite that.
      double iron = candidates.get(voxels[i]) ? solved.get(voxels[i]) : 0;
      roots.points()[i] = (float) Math.sqrt(Math.max(iron, objective.weights().limit() * 1e-6));
      candidates.clear(voxels[i]);
    }
  }
}
