package org.mh3d.reconstruction;

import java.util.List;
import java.util.Optional;
import java.util.OptionalDouble;
import org.mh3d.solve.Objective;
import org.mh3d.solve.Solution;
import org.mh3d.solve.Solver;
import org.mh3d.solve.StopRule;

/**
 * A model as it was fitted to its scan.
 *
 * @param objective with the usual sparsity
 * @param start the default solver and its solution, if the fit needed them
 * @param sites what was found where the iron is; none if nothing was looked for
 * @param unexplained the share of the signal, with its quadrature part, that neither noise nor iron
 *     explains; 0 if not judged
 */
public record Fit(
    ForwardModel model,
    Objective objective,
    Optional<Start> start,
    Corrections corrections,
    List<Uncertainty.Site> sites,
    List<Uncertainty.Leftover> leftovers,
    double unexplained) {

  /** A larger unexplained share is no matter of states. Real scans keep 6% after the fit. */
  public static final double FAILED = 0.1;

  private static final double USUAL_TOLERANCE = 0.05;

  /** The rule by which a solver stops. */
  public static StopRule stop(Settings settings, int usualCap) {
    return new StopRule(
        settings.iterations().orElse(usualCap), settings.tolerance().orElse(USUAL_TOLERANCE));
  }

  /** A model as it is. */
  public static Fit plain(ForwardModel model, Settings settings, Corrections corrections) {
    return new Fit(
        model,
        Objective.of(model.problem(), settings.alpha(), OptionalDouble.empty()),
        Optional.empty(),
        corrections,
        List.of(),
        List.of(),
        0);
  }

  /** A solver that can go on from its solution. */
  public record Start(Solver solver, Solution solution) {}
}
