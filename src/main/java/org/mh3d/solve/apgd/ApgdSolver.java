package org.mh3d.solve.apgd;

import java.util.Optional;
import java.util.OptionalDouble;
import org.mh3d.base.Planes;
import org.mh3d.solve.Monitor;
import org.mh3d.solve.Objective;
import org.mh3d.solve.Solution;
import org.mh3d.solve.Solver;
import org.mh3d.solve.SparsityWeight;
import org.mh3d.solve.StopReason;
import org.mh3d.solve.StopRule;

/** The paper's solver: accelerated projected gradient descent from zero, with a fixed step. */
public record ApgdSolver(Objective objective) implements Solver {
  /** It smooths by stopping early, and hardly feels a λ as small as the noise asks for. */
  private static final double USUAL_LAMBDA = 1e-8;

  @Override
  public int usualCap() {
    return 500;
  }

  @Override
  public Solution solve(
      OptionalDouble asked, StopRule stop, Optional<Planes> start, Monitor monitor) {
    double lambda = asked.orElse(USUAL_LAMBDA);
    SparsityWeight weights = objective.weights();
    ApgdSteps steps = new ApgdSteps(objective.mesh(), weights, lambda);
    Planes image = steps.image();
    Planes amounts = null;
    for (int done = 1; done <= stop.cap(); done++) {
      steps.step();
      monitor.stepped(done / (double) stop.cap(), image::copy);
      if (stop.tolerance() > 0 && done % StopRule.ROUND == 0) {
        Planes before = amounts;
        amounts = objective.mesh().neighbourhoods().amounts(image);
        if (before != null && stop.isMet(before, amounts, weights)) {
          return new Solution(image, lambda, weights.sparsity(), done, StopReason.CONVERGED);
        }
      }
    }
    return new Solution(image, lambda, weights.sparsity(), stop.cap(), StopReason.ITERATION_CAP);
  }
}
