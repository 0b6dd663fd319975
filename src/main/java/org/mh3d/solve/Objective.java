package org.mh3d.solve;

import java.util.OptionalDouble;
import org.mh3d.base.Planes;
import org.mh3d.base.Shape;

/**
 * What the solvers' objectives share: ½‖Aρ − d‖² + ½λ‖A‖²·(‖Tρ‖² + α‖P_α ρ‖²) over ρ ≥ 0 with λ
 * left open, and the weight μ of the term that keeps empty space empty.
 */
public record Objective(Problem problem, double alpha, SparsityWeight weights) {
  /** Takes μ in standard deviations of Aᵀ·noise; if that is empty, it is chosen from the data. */
  public static Objective of(Problem problem, double alpha, OptionalDouble sparsity) {
    return new Objective(problem, alpha, SparsityWeight.of(problem, sparsity));
  }

  /** The same with another μ; empty for the usual one. */
  public Objective withSparsity(OptionalDouble sparsity) {
    return new Objective(problem, alpha, weights.with(sparsity.orElse(weights.usualSparsity())));
  }

  public Shape mesh() {
    return problem.model().domain();
  }

  /** The form in the second term, on the mesh or on a box of it. */
  public Smoothness smoothness(Shape box) {
    return new Smoothness(box, problem.curvatures(), alpha);
  }

  /** Runs a solver of this objective, unless the minimum is plainly the empty image. */
  public Solution minimise(Solver solver, OptionalDouble lambda, StopRule stop, Monitor monitor) {
    if (!(weights.steepest() > weights.sparsity())) {
      return empty(lambda.orElse(0), 0);
    }
    return checked(solver.solve(lambda, stop, monitor));
  }

  /** The same, but that an empty image says so as its reason. */
  public Solution checked(Solution solution) {
    return solution.image().largestSize() > 0
        ? solution
        : empty(solution.lambda(), solution.iterations());
  }

  private Solution empty(double lambda, int iterations) {
    return new Solution(
        Planes.zeros(mesh()), lambda, weights.sparsity(), iterations, StopReason.NO_SIGNAL);
  }
}
