package org.mh3d.reconstruction.adapt;

import java.util.List;
import java.util.function.Supplier;
import java.util.function.ToDoubleFunction;
import org.mh3d.base.Lazy;
import org.mh3d.base.Planes;
import org.mh3d.reconstruction.ForwardModel;
import org.mh3d.reconstruction.GoodnessOfFit;
import org.mh3d.reconstruction.Mesh;
import org.mh3d.reconstruction.Uncertainty;
import org.mh3d.reconstruction.forward.ExcessResidual;
import org.mh3d.reconstruction.forward.WhitenedPortraits;
import org.mh3d.solve.Problem;
import org.mh3d.solve.fast.FastSolver;

/**
 * What a solver's image leaves of the data, and what that says of the model.
 *
 * @param residual in both parts of the data
 */
record Remainder(
    WhitenedPortraits portraits,
    FastSolver solver,
    Planes residual,
    Supplier<ExcessResidual> excess) {
  Remainder(WhitenedPortraits portraits, FastSolver solver, Planes residual) {
    this(portraits, solver, residual, Lazy.of(() -> portraits.excess(residual)));
  }

  /** The share of the signal that it holds beyond what noise and μ leave. */
  double unexplained() {
    double energy =
        Problem.beyondNoise(residual) - Math.pow(solver.sparsity(), 2) * solver.pieces();
    return Math.sqrt(Math.max(0, energy)) / portraits.data().norm();
  }

  /** Its energy beyond noise around a site. */
  double around(Sites.Site site, Mesh mesh) {
    return around(excess.get(), site, mesh);
  }

  private static double around(ExcessResidual energy, Sites.Site site, Mesh mesh) {
    return Math.max(0, energy.within(site.centreMm(), site.signalReachMm(mesh)));
  }

  /**
   * Around the sources the noise's level matters less than in the whole scan, so both are tested.
   */
  GoodnessOfFit goodness(ForwardModel model, List<Sites.Site> sites) {
    Supplier<ExcessResidual> signal = Lazy.of(() -> portraits.excess(portraits.data()));
    ToDoubleFunction<ExcessResidual> near =
        energy -> sites.stream().mapToDouble(site -> around(energy, site, model.mesh())).sum();
    double local = near.applyAsDouble(excess.get());
    double left = local - sites.size() * Math.pow(2 * solver.sparsity(), 2);
    return new GoodnessOfFit(
        model,
        Math.max(
            unexplained(),
            left > 0 ? Math.sqrt(left / Math.max(left, near.applyAsDouble(signal.get()))) : 0),
        local,
        excess.get(),
        signal);
  }

  /** One for each site around which anything is left. */
  List<Uncertainty.ModelError> modelErrors(ForwardModel model, List<Sites.Site> sites) {
    return sites.stream()
        .map(
            site ->
                new Uncertainty.ModelError(
                    site.trueCentreMm(model),
                    site.reachMm(),
                    Math.sqrt(around(site, model.mesh()))))
        .filter(error -> error.signal() > 0)
        .toList();
  }
}
