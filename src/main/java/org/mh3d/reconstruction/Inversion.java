package org.mh3d.reconstruction;

import java.util.Collections;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import java.util.OptionalDouble;
import java.util.Set;
import java.util.function.ToDoubleFunction;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;
import org.mh3d.base.Grid;
import org.mh3d.base.Numbers;
import org.mh3d.base.Planes;
import org.mh3d.base.Progress;
import org.mh3d.base.Vec3;
import org.mh3d.base.Volume;
import org.mh3d.base.math.Significance;
import org.mh3d.portrait.Portraits;
import org.mh3d.reconstruction.adapt.Adaptation;
import org.mh3d.reconstruction.adapt.Unmixing;
import org.mh3d.reconstruction.forward.MixtureModel;
import org.mh3d.reconstruction.forward.PortraitModel;
import org.mh3d.solve.Monitor;
import org.mh3d.solve.Objective;
import org.mh3d.solve.Problem;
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
      Prior prior,
      Fit fit,
      Objective objective,
      Solver solver,
      @Nullable Solution solution) {}

  private @Nullable Solved last;

  /** Whether the last result failed its test of fit. */
  boolean hasFailed() {
    return last != null && last.fit.goodness().filter(GoodnessOfFit::fails).isPresent();
  }

  /** Frees what was kept, before another model is built. */
  public void forget() {
    last = null;
  }

  /** Solves with what is known beforehand. */
  public Reconstruction reconstruct(
      ForwardModel model, Settings settings, Prior prior, Progress progress) {
    Monitor monitor = monitor(model, progress);
    if (last == null
        || !settings.withLambda(0).equals(last.settings.withLambda(0))
        || !prior.equals(last.prior)
        || !model.posesTheSameAs(last.given)) {
      forget();
      last = posed(model, settings, prior, fitted(model, settings, prior, monitor));
    }
    Solved before = last;
    StopRule stop = Fit.stop(settings, before.solver.usualCap());
    Solution solution = before.solution;
    if (solution == null || !settings.equals(before.settings)) {
      solution = before.objective.minimise(before.solver, settings.lambda(), stop, monitor);
      if (before.solver instanceof FastSolver fast
          && solution.stopReason() != StopReason.NO_SIGNAL) {
        solution = Debiasing.of(fast).solution();
      }
      last =
          new Solved(model, settings, prior, before.fit, before.objective, before.solver, solution);
    }
    return result(before.fit, settings, stop, withKnownSources(before, solution), progress);
  }

  /** The last problem again, with the outlines of organs as a guide. */
  Reconstruction outlined(Volume labels, Settings settings, Progress progress) {
    Solved before = Objects.requireNonNull(last);
    StopRule stop = Fit.stop(settings, FastSolver.USUAL_CAP);
    Planes layer = onMesh(labels, before.given);
    Solution solution =
        ((FastSolver) before.solver)
            .outlined(
                Planes.stack(Collections.nCopies(before.objective.problem().layers(), layer)),
                settings.lambda(),
                stop,
                monitor(before.given, progress));
    return result(before.fit, settings, stop, solution, progress);
  }

  /** The padding has the labels of the view's faces. */
  private static Planes onMesh(Volume labels, ForwardModel model) {
    Grid mesh = model.mesh().grid();
    Planes numbers = Planes.zeros(mesh.shape());
    for (int voxel = 0; voxel < mesh.shape().voxels(); voxel++) {
      Vec3 position = model.fields().truePosition(model.portraits().scanner(), mesh.at(voxel));
      numbers.add(voxel, labels.values().get(labels.grid().nearest(position)));
    }
    return numbers;
  }

  private static Monitor monitor(ForwardModel model, Progress progress) {
    return (fraction, image) -> {
      progress.report("Deconvolving", fraction);
      progress.preview(() -> model.mesh().crop(Planes.sumOf(layers(image.get(), model.mesh()))));
    };
  }

  private static Fit fitted(ForwardModel model, Settings settings, Prior prior, Monitor monitor) {
    if (model instanceof PortraitModel portraits) {
      return Outliers.without(
          portraits, new Adaptation(settings, prior.corrections(), monitor)::of, settings.adapt());
    }
    return model instanceof MixtureModel mixture
        ? Unmixing.of(mixture, settings, monitor)
        : Fit.plain(
            model,
            Objective.of(model.problem(), settings.alpha(), OptionalDouble.empty()),
            Corrections.NONE);
  }

  /** The layers of an image: one for each calibration. */
  private static List<Planes> layers(Planes image, Mesh mesh) {
    int count = image.shape().nz() / mesh.grid().shape().nz();
    return IntStream.range(0, count).mapToObj(layer -> image.part(layer, count)).toList();
  }

  private static Volume shown(Planes iron, ForwardModel model) {
    Mesh mesh = model.mesh();
    return mesh.crop(
        model
            .fields()
            .unwarped(model.portraits().scanner(), new Volume(mesh.grid(), iron))
            .values());
  }

  private static Solution withKnownSources(Solved solved, Solution solution) {
    if (solved.prior.seriesMean().isEmpty() || !(solved.solver instanceof FastSolver)) {
      return solution;
    }
    Planes image =
        ForcedPhotometry.of(
            solution.image(),
            solved.objective,
            solved.fit.model().mesh(),
            solved.prior.seriesMean().get());
    boolean found = solution.stopReason() == StopReason.NO_SIGNAL && image.largestSize() > 0;
    return new Solution(
        image,
        solution.lambda(),
        solution.sparsity(),
        solution.iterations(),
        found ? StopReason.CONVERGED : solution.stopReason());
  }

  /** The fit has solved with the usual μ and λ; others are solved with its model. */
  private static Solved posed(ForwardModel model, Settings settings, Prior prior, Fit fit) {
    Objective objective = fit.objective().withSparsity(settings.sparsity());
    Optional<Fit.Start> start =
        fit.start()
            .filter(
                any -> settings.solver() == SolverKind.FAST && objective.equals(fit.objective()));
    Solver solver =
        settings.solver() == SolverKind.APGD
            ? new ApgdSolver(objective)
            : start.map(Fit.Start::solver).orElseGet(() -> another(objective, fit));
    return new Solved(
        model,
        settings,
        prior,
        fit,
        objective,
        solver,
        start
            .map(Fit.Start::solution)
            .filter(usual -> settings.lambda().orElse(usual.lambda()) == usual.lambda())
            .orElse(null));
  }

  private static FastSolver another(Objective objective, Fit fit) {
    return fit.start()
        .map(usual -> FastSolver.near(objective, usual.solution().image()))
        .orElseGet(() -> new FastSolver(objective));
  }

  private static Reconstruction result(
      Fit fit, Settings asked, StopRule stop, Solution solution, Progress progress) {
    ForwardModel model = fit.model();
    Mesh mesh = model.mesh();
    Planes image = fit.iron(solution.image());
    List<Planes> layers = layers(image, mesh);
    Volume iron = shown(Planes.sumOf(layers), model);
    double total = image.sum();
    double share = total > 0 ? Math.max(0, 1 - iron.values().sum() / total) : 0;
    Portraits residuals = model.residuals(image, progress);
    Misfits misfits = Misfits.of(model.portraits(), residuals);
    Optional<GoodnessOfFit> failed = fit.goodness().filter(GoodnessOfFit::fails);
    double smoothing = misfitOfSmoothing(fit, asked, solution);

    Set<String> warnings = new LinkedHashSet<>(model.portraits().warnings());
    warnings.addAll(model.calibration().warnings());
    stopWarning(asked, stop, solution).ifPresent(warnings::add);
    failed.map(GoodnessOfFit::warning).ifPresent(warnings::add);
    if (layers.size() == 1 && (fit.goodness().isEmpty() || !asked.adapt())) {
      misfits.warning(residuals.name()).filter(any -> failed.isEmpty()).ifPresent(warnings::add);
    }
    if (smoothing > 0) {
      warnings.add(
          "lambda=%s smooths more than the data allow: the image fits them worse than with the default, %s. Amounts may be wrong, and their intervals are widened; lower lambda, or leave it out."
              .formatted(
                  Numbers.brief(solution.lambda()),
                  Numbers.brief(fit.start().orElseThrow().solution().lambda())));
    }
    if (share > MUCH_PADDING) {
      warnings.add(
          Numbers.percent(share)
              + " of the iron lies in the padding, outside the scanned field of view, and is not in the image. Amounts near that edge are less certain; scan a larger field of view.");
    }
    // What a fit that failed has changed may only make up for the true cause.
    Corrections corrections = failed.isPresent() ? Corrections.NONE : fit.corrections();
    warnings.addAll(corrections.warnings());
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
        corrections,
        Uncertainty.of(
            fit,
            misfits.beyondNoise(),
            Math.hypot(smoothing, failed.map(GoodnessOfFit::unexplained).orElse(0.0))),
        layers.size() > 1 ? layers.stream().map(layer -> shown(layer, model)).toList() : List.of());
  }

  /**
   * The share of the signal that the user's λ leaves and the usual one does not, if that counts.
   */
  private static double misfitOfSmoothing(Fit fit, Settings asked, Solution solution) {
    Solution usual = fit.start().map(Fit.Start::solution).orElse(solution);
    if (asked.solver() != SolverKind.FAST || !(solution.lambda() > usual.lambda())) {
      return 0;
    }
    Problem problem = fit.objective().problem();
    ToDoubleFunction<Solution> energy =
        own -> Math.pow(problem.model().forward(own.image()).plus(-1, problem.data()).norm(), 2);
    double added = energy.applyAsDouble(solution) - energy.applyAsDouble(usual);
    double share = Math.sqrt(Math.max(0, added)) / problem.data().norm();
    return share > Uncertainty.NUMERICS
            && added > Math.pow(Significance.DEVIATIONS * usual.sparsity(), 2)
        ? share
        : 0;
  }

  private static Optional<String> stopWarning(Settings asked, StopRule stop, Solution solution) {
    if (solution.stopReason() == StopReason.NO_SIGNAL) {
      return Optional.of("No signal rises above the noise, so the image is empty.");
    }
    return solution.stopReason() == StopReason.ITERATION_CAP
            && solution.iterations() >= stop.cap()
            && asked.solver() == SolverKind.FAST
            && stop.tolerance() > 0
        ? Optional.of(
            "The solver reached its cap of "
                + stop.cap()
                + " iterations before the image had settled, so amounts may be wrong; raise iterations.")
        : Optional.empty();
  }
}
