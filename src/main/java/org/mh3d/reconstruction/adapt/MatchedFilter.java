package org.mh3d.reconstruction.adapt;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.function.IntToDoubleFunction;
import java.util.stream.IntStream;
import org.mh3d.base.Lattice;
import org.mh3d.base.Planes;
import org.mh3d.base.Vec3;
import org.mh3d.reconstruction.Mesh;
import org.mh3d.reconstruction.Uncertainty.ModelError;
import org.mh3d.solve.Problem;
import org.mh3d.solve.SparsityWeight;

/** How well a signal matches that of a point, at each place of a coarse lattice. */
final class MatchedFilter {

  private final Problem problem;
  private final Lattice lattice;
  private final float[] products;

  /**
   * A point that would explain some of the signal.
   *
   * @param signal the norm of that part; negative if the point would have to be
   */
  record Match(int voxel, double signal) {}

  MatchedFilter(Problem problem, Planes signal) {
    this.problem = problem;
    lattice = Lattice.every(problem.model().domain(), problem.coarseStrides());
    products = problem.coarseModel().adjoint(signal).flat();
  }

  /** That of a signal whose phase is turned by a right angle; nothing matches one with no phase. */
  static MatchedFilter turned(Problem problem, ParametricModel model, Planes signal) {
    return new MatchedFilter(
        problem,
        model.portraits.hasQuadrature()
            ? Planes.stack(List.of(signal.part(1, 2), signal.part(0, 2).times(-1)))
            : Planes.zeros(signal.shape()));
  }

  Match lowest() {
    return best(node -> -products[node]);
  }

  /** The largest signal of either sign. */
  double peak() {
    return Math.abs(best(node -> Math.abs(products[node])).signal);
  }

  /**
   * The peaks of either sign that noise could not give, the highest first. Each is at least twice
   * the tails of those before it.
   */
  List<ModelError> peaks(Mesh mesh) {
    Match first = best(node -> Math.abs(products[node]));
    double unit = norm(first.voxel);
    int[] nodes =
        IntStream.range(0, products.length)
            .filter(node -> Math.abs(products[node]) > SparsityWeight.ABOVE_NOISE * unit)
            .toArray();
    List<ModelError> peaks = new ArrayList<>();
    while (nodes.length > 0 && peaks.size() < Sites.MOST) {
      int top =
          Arrays.stream(nodes)
              .reduce((a, b) -> Math.abs(products[b]) > Math.abs(products[a]) ? b : a)
              .orElseThrow();
      double height = Math.abs(products[top]);
      ModelError peak =
          new ModelError(mesh.grid().at(voxel(top)), Vec3.ZERO, height / norm(voxel(top)));
      peaks.add(peak);
      nodes =
          Arrays.stream(nodes)
              .filter(
                  node ->
                      Math.abs(products[node]) / height * peak.signal()
                          > 2 * peak.at(mesh.grid().at(voxel(node)), mesh.lengthsMm()))
              .toArray();
    }
    return peaks;
  }

  private Match best(IntToDoubleFunction worth) {
    int best = 0;
    for (int node = 1; node < products.length; node++) {
      best = worth.applyAsDouble(node) > worth.applyAsDouble(best) ? node : best;
    }
    return new Match(voxel(best), products[best] / norm(voxel(best)));
  }

  private int voxel(int node) {
    return lattice.voxelIn(problem.model().domain(), node);
  }

  private double norm(int voxel) {
    return Math.sqrt(Math.max(Float.MIN_NORMAL, problem.gram().diagonal(voxel)));
  }
}
