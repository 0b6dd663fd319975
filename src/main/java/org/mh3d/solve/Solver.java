package org.mh3d.solve;

import java.util.Optional;
import java.util.OptionalDouble;
import java.util.function.Consumer;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;
import org.mh3d.base.Planes;

/**
 * Minimises ½‖Aρ − d‖² + ½λ‖A‖²·(‖Tρ‖² + α‖P_α ρ‖²) + μ·Σρ over ρ ≥ 0. One solver serves one
 * problem, for any number of values of λ.
 */
public final class Solver {
  /** Steps between two looks at the stop rule. */
  static final int ROUND = (int) Tune.of("steps", 25);

  /**
   * What the penalties come to for this problem.
   *
   * @param price μ
   * @param limit the amount that the noise hides: five standard deviations of its estimate
   */
  record Weights(Scales scales, double noise, double price, double limit) {}

  private final Level mesh;
  private final Level coarse;
  private final Weights weights;
  private @Nullable Survey survey;

  public Solver(Problem problem, double alpha, double sparsity) {
    mesh = new Level(problem, alpha, 0);
    coarse = new Level(problem, alpha, Survey.RELATIVE_STEP);
    Scales scales = Scales.of(coarse);
    double noise = problem.noise();
    double top = coarse.model().adjoint(problem.data()).largestSize();
    double base = sparsity * noise * scales.voxelSignal();
    weights =
        new Weights(
            scales,
            noise,
            Math.max(base, Math.sqrt(base * top * Tune.of("c", 0.01))),
            Math.max(
                5 * noise / scales.voxelSignal(),
                Math.sqrt(base * top * Tune.of("c", 0.01))
                    / scales.voxelSignal()
                    / scales.voxelSignal()));
  }

  /**
   * Solves.
   *
   * @param lambda empty to choose it from the noise
   * @param start an earlier solution of this problem for the fast solver to go on from
   */
  public Solution solve(
      SolverKind kind,
      OptionalDouble lambda,
      StopRule stop,
      Optional<Planes> start,
      Monitor monitor) {
    if (!(weights.scales().voxelSignal() > 0 && weights.noise() > 0)) {
      return new Solution(Planes.zeros(mesh.shape()), lambda.orElse(0), 0, StopReason.NO_SIGNAL);
    }
    Solution solution =
        kind == SolverKind.APGD
            ? Apgd.solve(
                mesh,
                weights,
                lambda.isPresent()
                    ? lambda.getAsDouble()
                    : survey(Integer.MAX_VALUE, image -> monitor.stepped(0, image)).lambda(),
                stop,
                monitor)
            : fast(lambda, stop, start, monitor);
    return solution.image().largestSize() > 0
        ? solution
        : new Solution(
            solution.image(), solution.lambda(), solution.iterations(), StopReason.NO_SIGNAL);
  }

  private Survey survey(int cap, Consumer<Supplier<Planes>> stepped) {
    Survey known = survey;
    if (known == null || known.iterations() > cap) {
      known = Survey.of(Tune.of("usecoarse", 1) > 0 ? coarse : mesh, weights, cap, stepped);
      survey = known;
    }
    return known;
  }

  private Solution fast(
      OptionalDouble asked, StopRule stop, Optional<Planes> start, Monitor monitor) {
    int[] done = {0};
    // A run to a tolerance has no known end, so its bar slows down as it goes.
    Consumer<Supplier<Planes>> stepped =
        image ->
            monitor.stepped(
                Math.max(
                    ++done[0] / (double) stop.cap(),
                    stop.tolerance() > 0 ? done[0] / (done[0] + 100.0) : 0),
                image);
    Survey first = survey(Math.max(1, stop.cap() / 2), stepped);
    double lambda = asked.orElse(first.lambda());
    done[0] = start.isPresent() ? 0 : first.iterations();
    Descent descent =
        new Descent(mesh, start.orElse(first.image()).copy(), weights.scales(), weights.limit());
    while (done[0] < stop.cap()) {
      int steps = Math.min(ROUND, stop.cap() - done[0]);
      int before = done[0];
      double change =
          descent.round(
              steps, lambda * weights.scales().squaredNorm(), weights.price(), false, stepped);
      done[0] = before + steps;
      if (done[0] >= stop.cap() || change < stop.tolerance()) {
        descent.round(
            (int) Tune.of("fin", 10),
            lambda * weights.scales().squaredNorm(),
            weights.price(),
            true,
            stepped);
        return new Solution(descent.image(), lambda, done[0], StopReason.CONVERGED);
      }
    }
    return new Solution(descent.image(), lambda, done[0], StopReason.ITERATION_CAP);
  }
}
