package org.mh3d.reconstruction;

import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;
import org.jspecify.annotations.Nullable;
import org.mh3d.base.Numbers;
import org.mh3d.base.Progress;
import org.mh3d.base.Volume;
import org.mh3d.portrait.Portraits;
import org.mh3d.reconstruction.adapt.Adaptation;
import org.mh3d.reconstruction.forward.PortraitModel;
import org.mh3d.solve.Monitor;
import org.mh3d.solve.Objective;
import org.mh3d.solve.Solution;
import org.mh3d.solve.Solver;
import org.mh3d.solve.SolverKind;
import org.mh3d.solve.StopReason;
import org.mh3d.solve.StopRule;
import org.mh3d.solve.apgd.ApgdSolver;
import org.mh3d.solve.fast.FastSolver;

/**
 * The one path from a {@link ForwardModel} to a result. It keeps its last solver and solution, from
 * which the same problem with another λ goes on.
 */
public final class Inversion {
  /** More iron than this in the padding is worth a warning. */
  private static final double MUCH_PADDING = 0.1;

  /** The solution is for the settings' λ. */
  private record Solved(
      ForwardModel given,
      Settings settings,
      Fit fit,
      Objective objective,
      Solver solver,
      @Nullable Solution solution) {}

  private @Nullable Solved last;

  /** Frees what was kept, before another model is built. */
  public void forget() {
    last = null;
  }

  public Reconstruction reconstruct(ForwardModel model, Settings settings, Progress progress) {
    Monitor monitor =
        (fraction, image) -> {
          progress.report("Deconvolving", fraction);
          progress.preview(() -> model.mesh().crop(image.get()));
        };
    if (last == null
        || !settings.withLambda(0).equals(last.settings.withLambda(0))
        || !model.posesTheSameAs(last.given)) {
      forget();
      last =
          posed(
              model,
              settings,
              model instanceof PortraitModel portraits
                  ? new Adaptation(settings, monitor).of(portraits)
                  : Fit.plain(model, settings, Corrections.NONE));
    }
    Solved before = last;
    StopRule stop = Fit.stop(settings, before.solver.usualCap());
    Solution solution = before.solution;
    if (solution == null || !settings.equals(before.settings)) {
      solution = before.objective.minimise(before.solver, settings.lambda(), stop, monitor);
      last = new Solved(model, settings, before.fit, before.objective, before.solver, solution);
    }
    return result(before.fit, settings, stop, solution, progress);
  }

  /** The fit has solved with the usual μ and λ; others start afresh from its model. */
  private static Solved posed(ForwardModel model, Settings settings, Fit fit) {
    Objective objective = fit.objective().withSparsity(settings.sparsity());
    if (settings.solver() == SolverKind.APGD) {
      return new Solved(model, settings, fit, objective, new ApgdSolver(objective), null);
    }
    return fit.start()
        .filter(start -> objective.equals(fit.objective()))
        .map(
            start ->
                new Solved(
                    model,
                    settings,
                    fit,
                    objective,
                    start.solver(),
                    settings.lambda().orElse(start.solution().lambda()) == start.solution().lambda()
                        ? start.solution()
                        : null))
        .orElseGet(
            () -> new Solved(model, settings, fit, objective, new FastSolver(objective), null));
  }

  private static Reconstruction result(
      Fit fit, Settings asked, StopRule stop, Solution solution, Progress progress) {
    ForwardModel model = fit.model();
    Mesh mesh = model.mesh();
    Volume iron =
        mesh.crop(
            model
                .fields()
                .unwarped(model.portraits().scanner(), new Volume(mesh.grid(), solution.image()))
                .values());
    double total = solution.image().sum();
    double share = total > 0 ? Math.max(0, 1 - iron.values().sum() / total) : 0;
    Portraits residuals = model.residuals(solution.image(), progress);
    Misfits misfits = Misfits.of(model.portraits(), residuals);
    Set<String> warnings = new LinkedHashSet<>(model.portraits().warnings());
    warnings.addAll(model.calibration().warnings());
    if (solution.stopReason() == StopReason.NO_SIGNAL) {
      warnings.add("No signal rises above the noise, so the image is empty.");
    }
    if (solution.stopReason() == StopReason.ITERATION_CAP
        && solution.iterations() >= stop.cap()
        && asked.iterations().isEmpty()
        && asked.solver() == SolverKind.FAST
        && stop.tolerance() > 0) {
      warnings.add(
          "The solver reached its cap of "
              + stop.cap()
              + " iterations before the image had settled; raise iterations.");
    }
    if (share > MUCH_PADDING) {
      warnings.add(
          Numbers.percent(share)
              + " of the iron lies in the padding, outside the scanned field of view, and is not in the image. Amounts near that edge are less certain; scan a larger field of view.");
    }
    warnings.addAll(fit.corrections().warnings());
    misfits
        .warning(residuals.name(), asked.adapt() && fit.start().isPresent(), fit.unexplained())
        .ifPresent(warnings::add);
    warnings.addAll(model.warnings());

    return new Reconstruction(
        iron,
        model.calibration().isQuantitative(),
        asked
            .withMesh(mesh.pixelSizeMm(), mesh.voxelDepthMm())
            .withPadding(mesh.paddingMm())
            .withLambda(solution.lambda())
            .withSparsity(solution.sparsity())
            .withStop(stop.cap(), stop.tolerance()),
        mesh.grid().shape(),
        solution.iterations(),
        solution.stopReason(),
        misfits.overall(),
        misfits.byChannel(),
        share,
        () -> residuals,
        List.copyOf(warnings),
        fit.corrections(),
        Uncertainty.of(fit, misfits.beyondNoise()));
  }
}
