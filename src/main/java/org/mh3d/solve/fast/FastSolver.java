package org.mh3d.solve.fast;

import java.util.Optional;
import java.util.OptionalDouble;
import java.util.function.Consumer;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;
import org.mh3d.base.Planes;
import org.mh3d.solve.Level;
import org.mh3d.solve.Monitor;
import org.mh3d.solve.Objective;
import org.mh3d.solve.Solution;
import org.mh3d.solve.Solver;
import org.mh3d.solve.SparsityWeight;
import org.mh3d.solve.StopReason;
import org.mh3d.solve.StopRule;

/** Quasi-Newton steps on the square root of the image, after a survey on a coarse level. */
public final class FastSolver implements Solver {
  /** The fast solver's last steps, which lift μ's shrinkage. More would let haze back in. */
  private static final int RELIEF_STEPS = 10;

  /**
   * On the mesh, a voxel enters only with this share of the steepest slope, which keeps rounds
   * small.
   */
  private static final double CHOOSINESS = 0.2;

  /** A run to a tolerance has no known end, so its bar is half full after this many steps. */
  private static final double USUAL_STEPS = 80;

  private final Level mesh;
  private final Level coarse;
  private final SparsityWeight weights;
  private @Nullable Survey survey;

  public FastSolver(Objective objective) {
    mesh = objective.mesh();
    coarse = objective.coarse();
    weights = objective.weights();
  }

  @Override
  public int usualCap() {
    return 1000;
  }

  private Survey survey(int cap, Consumer<Supplier<Planes>> stepped) {
    Survey known = survey;
    if (known == null || known.iterations() > cap) {
      known = Survey.of(coarse, weights, cap, stepped);
      survey = known;
    }
    return known;
  }

  @Override
  public Solution solve(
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
