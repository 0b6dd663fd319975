package org.mh3d.reconstruction;

import java.util.List;
import java.util.Optional;
import java.util.OptionalDouble;
import java.util.function.IntToDoubleFunction;
import org.mh3d.base.Planes;
import org.mh3d.solve.Monitor;
import org.mh3d.solve.Objective;
import org.mh3d.solve.Solution;
import org.mh3d.solve.SolverKind;
import org.mh3d.solve.StopRule;
import org.mh3d.solve.fast.FastSolver;

/**
 * A model as it was fitted to its scan.
 *
 * @param objective with the usual sparsity
 * @param ironAt by voxel, the iron for a unit of that objective's image
 * @param start the default solver and its solution, if the fit needed them
 * @param sites what was found where the iron is; none if nothing was looked for
 * @param goodness empty if the fit was not judged
 */
public record Fit(
    ForwardModel model,
    Objective objective,
    IntToDoubleFunction ironAt,
    Optional<Start> start,
    Corrections corrections,
    List<Uncertainty.Site> sites,
    List<Uncertainty.ModelError> modelErrors,
    Optional<GoodnessOfFit> goodness) {

  private static final double USUAL_TOLERANCE = 0.05;

  /** The rule by which a solver stops. */
  public static StopRule stop(Settings settings, int usualCap) {
    return new StopRule(
        settings.iterations().orElse(usualCap), settings.tolerance().orElse(USUAL_TOLERANCE));
  }

  /** Starts a fit's solver with the usual λ. Another solver's rule to stop is not meant for it. */
  public static void begin(FastSolver solver, Settings settings, Monitor monitor) {
    solver.begin(
        OptionalDouble.empty(),
        stop(
            settings.solver() == SolverKind.FAST ? settings : Settings.DEFAULT,
            FastSolver.USUAL_CAP),
        monitor);
  }

  /** A model as it is. */
  public static Fit plain(ForwardModel model, Objective objective, Corrections corrections) {
    return new Fit(
        model,
        objective,
        voxel -> 1,
        Optional.empty(),
        corrections,
        List.of(),
        List.of(),
        Optional.empty());
  }

  /** The iron of an image that minimises the objective. */
  Planes iron(Planes image) {
    Planes iron = image.copy();
    for (int voxel : start.isEmpty() ? new int[0] : image.positive()) {
      iron.add(voxel, image.get(voxel) * (ironAt.applyAsDouble(voxel) - 1));
    }
    return iron;
  }

  /** A solver that can go on from its solution. */
  public record Start(FastSolver solver, Solution solution) {}
}
