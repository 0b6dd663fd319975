package org.mh3d.reconstruction;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import org.mh3d.base.Grid;
import org.mh3d.base.GridAxis;
import org.mh3d.base.Planes;
import org.mh3d.base.Shape;
import org.mh3d.base.Volume;
import org.mh3d.base.math.ConjugateGradients;
import org.mh3d.operator.SourceOperator;
import org.mh3d.segmentation.Segmentation;
import org.mh3d.solve.Objective;
import org.mh3d.solve.Problem;
import org.mh3d.solve.Solution;
import org.mh3d.solve.fast.FastSolver;

/**
 * The L1 term shrinks each source by about one detection limit. So the sources' amounts are fitted
 * again by least squares, with their shapes held (Figueiredo, Nowak and Wright 2007).
 *
 * @param residual Aρ − d of the result
 */
public record Debiasing(Solution solution, Planes residual) {

  /** The default solver's solution, with each source scaled. */
  public static Debiasing of(FastSolver solver) {
    Solution solution = solver.solution();
    Planes image = solution.image();
    if (solver.pieces() == 0 || solver.hasField()) {
      return new Debiasing(solver.objective().checked(solution), solver.residual());
    }
    Objective objective = solver.objective();
    SourceOperator sources =
        SourceOperator.of(
            objective.problem().model(), sources(image, objective.problem()), image.copy());
    double[] irons = sources.irons();
    // A trace of under half the detection limit stays as it is, so that the image has no jump.
    double[] damping =
        Arrays.stream(irons).map(iron -> Math.pow(solver.sparsity() / 2 / iron, 2)).toArray();
    double energy = Math.pow(objective.weights().scales().voxelSignal(), 2);
    double[] excess =
        ConjugateGradients.solve(
            amounts -> {
              double[] product = sources.overlaps(sources.forward(amounts));
              Arrays.setAll(product, s -> product[s] + damping[s] * amounts[s]);
              return product;
            },
            Arrays.stream(damping).map(own -> own + energy).toArray(),
            sources.overlaps(solver.residual()));

    for (int s = 0; s < excess.length; s++) {
      excess[s] = Math.min(excess[s], irons[s]);
      for (int voxel : sources.voxels().get(s)) {
        image.add(voxel, -excess[s] / irons[s] * image.get(voxel));
      }
    }
    return new Debiasing(solution, solver.residual().plus(-1, sources.forward(excess)));
  }

  /** Each layer has its own. */
  private static List<int[]> sources(Planes image, Problem problem) {
    Shape shape = problem.layer();
    Grid grid = Grid.of(axis -> new GridAxis(0, problem.stepsMm().get(axis), shape.size(axis)));
    List<int[]> sources = new ArrayList<>();
    for (int layer = 0; layer < problem.layers(); layer++) {
      int first = layer * (int) shape.voxels();
      for (int[] voxels :
          Segmentation.ofSparse(
              new Volume(grid, image.part(layer, problem.layers())), problem.lengthsMm())) {
        sources.add(Arrays.stream(voxels).map(voxel -> first + voxel).toArray());
      }
    }
    return sources;
  }
}
