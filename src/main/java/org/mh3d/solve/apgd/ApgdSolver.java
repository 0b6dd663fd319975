package org.mh3d.solve.apgd;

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

  /** It stops once no local amount has changed by the tolerance, as a share, over so many steps. */
  static final int ROUND = 50;

  /** Amounts below this many detection limits are judged by their change against that. */
  private static final double FAINT = 10;

  @Override
  public int usualCap() {
    return 500;
  }

  @Override
  public Solution solve(OptionalDouble asked, StopRule stop, Monitor monitor) {
    double lambda = asked.orElse(USUAL_LAMBDA);
    SparsityWeight weights = objective.weights();
    ApgdSteps steps = new ApgdSteps(objective, lambda);
    LocalAmounts local = new LocalAmounts(objective.mesh(), objective.problem().relativeSteps());
    Planes image = steps.image();
    Planes amounts = null;
    for (int done = 1; done <= stop.cap(); done++) {
      steps.step();
      monitor.stepped(done / (double) stop.cap(), image::copy);
      if (stop.tolerance() > 0 && done % ROUND == 0) {
        Planes before = amounts;
        amounts = local.of(image);
        if (before != null
            && LocalAmounts.change(before, amounts, FAINT * weights.limit()) < stop.tolerance()) {
          return new Solution(image, lambda, weights.sparsity(), done, StopReason.CONVERGED);
        }
      }
    }
    return new Solution(image, lambda, weights.sparsity(), stop.cap(), StopReason.ITERATION_CAP);
  }
}
