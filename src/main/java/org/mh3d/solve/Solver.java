package org.mh3d.solve;

import java.util.Optional;
import java.util.OptionalDouble;
import java.util.function.Consumer;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;
import org.mh3d.base.Planes;
import org.mh3d.solve.apgd.Apgd;
import org.mh3d.solve.fast.Descent;
import org.mh3d.solve.fast.Survey;

/**
 * Minimises ½‖Aρ − d‖² + ½λ‖A‖²·(‖Tρ‖² + α‖P_α ρ‖²) + μ·Σρ over ρ ≥ 0. One solver serves one
 * problem, for any number of values of λ.
 */
public final class Solver {
  /** The fast solver's last steps, which lift μ's shrinkage. More would let haze back in. */
  private static final int RELIEF_STEPS = 10;

  /**
   * On the mesh, a voxel enters only with this share of the steepest slope, which keeps rounds
   * small.
   */
  private static final double CHOOSINESS = 0.2;

  /** A run to a tolerance has no known end, so its bar is half full after this many steps. */
  private static final double USUAL_STEPS = 80;

  /**
   * The paper's solver smooths by stopping early, and hardly feels a λ as small as the noise asks
   * for.
   */
  private static final double PAPER_LAMBDA = 1e-8;

  private final Level mesh;
  private final Level coarse;
  private final SparsityWeight weights;
  private @Nullable Survey survey;

  /**
   * Prepares a problem.
   *
   * @param sparsity μ in standard deviations of Aᵀ·noise; empty to choose it from the data
   */
  public Solver(Problem problem, double alpha, OptionalDouble sparsity) {
    mesh = Level.mesh(problem, alpha);
    coarse = Level.coarse(problem, alpha);
    weights = SparsityWeight.of(coarse, problem.noise(), sparsity);
  }

  /**
   * Solves.
   *
   * @param lambda empty for the fast solver to choose it from the noise
   * @param start an earlier solution of this problem for the fast solver to go on from
   */
  public Solution solve(
      SolverKind kind,
      OptionalDouble lambda,
      StopRule stop,
      Optional<Planes> start,
      Monitor monitor) {
    if (!(weights.steepest() > weights.sparsity())) {
      return new Solution(
          Planes.zeros(mesh.shape()),
          lambda.orElse(0),
          weights.sparsity(),
          0,
          StopReason.NO_SIGNAL);
    }
    Solution solution =
        kind == SolverKind.APGD
            ? Apgd.solve(mesh, weights, lambda.orElse(PAPER_LAMBDA), stop, monitor)
            : fast(lambda, stop, start, monitor);
    return solution.image().largestSize() > 0
        ? solution
        : new Solution(
            solution.image(),
            solution.lambda(),
            solution.sparsity(),
            solution.iterations(),
            StopReason.NO_SIGNAL);
  }

  private Survey survey(int cap, Consumer<Supplier<Planes>> stepped) {
    Survey known = survey;
    if (known == null || known.iterations() > cap) {
      known = Survey.of(coarse, weights, cap, stepped);
      survey = known;
    }
    return known;
  }

  private Solution fast(
      OptionalDouble asked, StopRule stop, Optional<Planes> start, Monitor monitor) {
    int[] shown = {0};
    Consumer<Supplier<Planes>> stepped =
        image -> {
          double steps = ++shown[0];
          monitor.stepped(
              Math.max(
                  steps / stop.cap(), stop.tolerance() > 0 ? steps / (steps + USUAL_STEPS) : 0),
              image);
        };
    Survey first = survey(Math.max(1, stop.cap() / 2), stepped);
    double lambda = asked.orElse(first.lambda());
    Descent descent = new Descent(mesh, weights, start.orElse(first.image()).copy(), stepped);
    int relief = weights.mu() > 0 ? Math.min(RELIEF_STEPS, stop.cap() / 4) : 0;
    int done = relief + (start.isPresent() ? 0 : first.iterations());
    boolean converged = false;

    // Right after the survey, amounts can hold still while the voxels have yet to take shape.
    int earliestEnd = done + (start.isPresent() ? 1 : 2) * StopRule.ROUND;
    while (done < stop.cap() && !converged) {
      int steps = Math.min(StopRule.ROUND, stop.cap() - done);
      Planes before = descent.amounts();
      descent.round(steps, lambda, weights.mu(), CHOOSINESS);
      done += steps;
      converged =
          steps == StopRule.ROUND
              && done >= earliestEnd
              && stop.isMet(before, descent.amounts(), weights);
    }
    if (relief > 0) {
      descent.relieve(relief, lambda);
    }
    return new Solution(
        descent.image(),
        lambda,
        weights.sparsity(),
        done,
        converged ? StopReason.CONVERGED : StopReason.ITERATION_CAP);
  }
}
