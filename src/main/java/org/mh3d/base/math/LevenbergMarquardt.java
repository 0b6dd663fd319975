package org.mh3d.base.math;

import java.util.function.DoubleFunction;
import java.util.function.Supplier;

/**
 * The one loop of every nonlinear fit: Gauss–Newton steps, damped to stay within a trust region, of
 * which only those are kept that lower the objective (Moré 1978). It stops by what a step can gain
 * beside the noise, which a library's relative tolerances cannot say.
 */
public final class LevenbergMarquardt {
  /** Next to none, as a share of the curvature. */
  private static final double LEAST_DAMPING = 1e-7;

  /** After each failure the region is a third of the step, so this ends at a few percent of it. */
  private static final int MOST_FAILURES = 3;

  private LevenbergMarquardt() {}

  /** Some values of a fit's parameters, with all else at its best for them. */
  public interface Iterate<T> {
    double objective();

    /** Linearises the model here. The result gives the step for any damping. */
    DoubleFunction<Step<T>> steps();
  }

  /**
   * A step that has not been taken yet.
   *
   * @param length 1 for the longest that a linear model is trusted for
   * @param gain what that model foresees, in units of what chance gives
   */
  public record Step<T>(double length, double gain, Supplier<T> taken) {}

  /** The lowest iterate that so many steps reach. */
  public static <T extends Iterate<T>> T minimise(T start, int mostSteps) {
    T best = start;
    double radius = 1;
    for (int step = 0; step < mostSteps; step++) {
      DoubleFunction<Step<T>> steps = best.steps();
      for (int failures = 0; ; failures++) {
        Step<T> proposed = within(steps, radius);
        if (failures == MOST_FAILURES || !(proposed.gain > 1)) {
          return best;
        }
        T trial = proposed.taken.get();
        if (trial.objective() < best.objective()) {
          best = trial;
          radius = Math.min(1, 2 * radius);
          break;
        }
        radius = proposed.length / 3;
      }
    }
    return best;
  }

  private static <T> Step<T> within(DoubleFunction<Step<T>> steps, double radius) {
    double damping = LEAST_DAMPING;
    Step<T> step = steps.apply(damping);
    while (step.length > radius && damping < 1 / LEAST_DAMPING) {
      damping *= 2;
      step = steps.apply(damping);
    }
    return step;
  }
}
