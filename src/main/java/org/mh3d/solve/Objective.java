package org.mh3d.solve;

import java.util.Optional;
import java.util.OptionalDouble;
import org.mh3d.base.Planes;

/**
 * ½‖Aρ − d‖² + ½λ‖A‖²·(‖Tρ‖² + α‖P_α ρ‖²) + μ·Σρ over ρ ≥ 0, with λ left open.
 *
 * @param coarse the same on as few voxels as carry all that the model sees
 */
public record Objective(Level mesh, Level coarse, SparsityWeight weights) {
  /** Takes μ in standard deviations of Aᵀ·noise; if that is empty, it is chosen from the data. */
  public static Objective of(Problem problem, double alpha, OptionalDouble sparsity) {
    Level coarse = Level.coarse(problem, alpha);
    return new Objective(
        Level.mesh(problem, alpha), coarse, SparsityWeight.of(coarse, problem.noise(), sparsity));
  }

  /** Runs a solver of this objective, unless the minimum is plainly the empty image. */
  public Solution minimise(
      Solver solver,
      OptionalDouble lambda,
      StopRule stop,
      Optional<Planes> start,
      Monitor monitor) {
    if (!(weights.steepest() > weights.sparsity())) {
      return empty(lambda.orElse(0), 0);
    }
    Solution solution = solver.solve(lambda, stop, start, monitor);
    return solution.image().largestSize() > 0
        ? solution
        : empty(solution.lambda(), solution.iterations());
  }

  private Solution empty(double lambda, int iterations) {
    return new Solution(
        Planes.zeros(mesh.shape()), lambda, weights.sparsity(), iterations, StopReason.NO_SIGNAL);
  }
}
