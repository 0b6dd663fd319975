package org.mh3d.reconstruction.adapt;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.List;
import java.util.Optional;
import java.util.OptionalDouble;
import java.util.stream.IntStream;
import org.mh3d.base.Planes;
import org.mh3d.base.math.Cholesky;
import org.mh3d.base.math.Matrices;
import org.mh3d.operator.SourceOperator;
import org.mh3d.reconstruction.Corrections;
import org.mh3d.reconstruction.Debiasing;
import org.mh3d.reconstruction.Fit;
import org.mh3d.reconstruction.GoodnessOfFit;
import org.mh3d.reconstruction.Settings;
import org.mh3d.reconstruction.Uncertainty;
import org.mh3d.reconstruction.forward.MixtureModel;
import org.mh3d.solve.Monitor;
import org.mh3d.solve.Objective;
import org.mh3d.solve.SparsityWeight;
import org.mh3d.solve.fast.FastSolver;

/**
 * Linear unmixing: solves for an image of each tracer at once, and reads off how well the scan
 * tells each source's shares. The calibrations are taken as they are, since another tracer could
 * pass for a late clock or another state.
 */
public final class Unmixing {

  private final MixtureModel model;
  private final FastSolver solver;
  private final int layerVoxels;

  private Unmixing(MixtureModel model, FastSolver solver) {
    this.model = model;
    this.solver = solver;
    layerVoxels = (int) model.mesh().grid().shape().voxels();
  }

  public static Fit of(MixtureModel model, Settings settings, Monitor monitor) {
    Objective objective = Objective.of(model.problem(), settings.alpha(), OptionalDouble.empty());
    FastSolver solver = new FastSolver(objective);
    Fit.begin(solver, settings, monitor);
    Unmixing unmixing = new Unmixing(model, solver);
    unmixing.minimise();
    return unmixing.fit();
  }

  /** The exact minimum of a model that is plainly wrong takes long, and is of no use. */
  private void minimise() {
    do {
      do {
        solver.descend(JointFit.ROUNDS * JointFit.ROUNDS);
      } while (solver.isUnderWay() && !isGross());
    } while (solver.nextStage());
  }

  private boolean isGross() {
    return solver.isLastStage()
        && new Remainder(model.whitened(), solver, solver.residual()).unexplained()
            > GoodnessOfFit.GROSS;
  }

  private Fit fit() {
    Debiasing debiased = Debiasing.of(solver);
    Remainder left = new Remainder(model.whitened(), solver, debiased.residual());
    Planes image = debiased.solution().image();
    int layers = solver.objective().problem().layers();
    List<Planes> irons =
        IntStream.range(0, layers)
            .mapToObj(tracer -> image.part(tracer, layers).times(model.unit(tracer)))
            .toList();
    Planes all = Planes.sumOf(irons);
    List<Sites.Site> sites =
        solver.pieces() == 0 ? List.of() : Sites.of(all, model.mesh(), site -> true).all();
    return new Fit(
        model,
        solver.objective(),
        voxel -> model.unit(voxel / layerVoxels),
        Optional.of(new Fit.Start(solver, debiased.solution())),
        Corrections.NONE,
        IntStream.range(0, sites.size())
            .mapToObj(s -> read(s, sites.get(s), all, irons, left))
            .toList(),
        left.modelErrors(model, sites),
        sites.isEmpty() ? Optional.empty() : Optional.of(left.goodness(model, sites)));
  }

  /**
   * The covariance of a site's amounts is the inverse of its tracers' overlaps, times the noise
   * that μ stands for and the model's error around it. So the more alike they are, the wider the
   * intervals.
   */
  private Uncertainty.Site read(
      int number, Sites.Site site, Planes all, List<Planes> irons, Remainder left) {
    Cholesky overlaps = overlaps(site, all, irons.size());
    double variance =
        Reading.FREE_SHAPE * Math.pow(solver.sparsity() / SparsityWeight.ABOVE_NOISE, 2)
            + left.around(site, model.mesh());
    List<Uncertainty.Share> shares = new ArrayList<>();
    for (int tracer = 0; tracer < irons.size(); tracer++) {
      double error =
          Math.sqrt(variance * overlaps.solve(Matrices.identity(irons.size())[tracer])[tracer]);
      shares.add(
          new Uncertainty.Share(
              Arrays.stream(site.voxels()).mapToDouble(irons.get(tracer)::get).sum() / site.iron(),
              Math.min(1, error / site.iron())));
    }
    double[] ones = new double[irons.size()];
    Arrays.fill(ones, 1);
    return new Uncertainty.Site(
        site.trueCentreMm(model),
        site.reachMm(),
        site.iron(),
        site.cropped(all, model.mesh()),
        Double.NaN,
        Math.sqrt(Arrays.stream(overlaps.solve(ones)).sum()),
        Collections.nCopies(number + 1, 0.0),
        shares);
  }

  /** Of the signals that a unit of iron in a site's shape gives as each tracer. */
  private Cholesky overlaps(Sites.Site site, Planes all, int layers) {
    SourceOperator columns =
        SourceOperator.of(
            solver.objective().problem().model(),
            IntStream.range(0, layers)
                .mapToObj(
                    layer ->
                        Arrays.stream(site.voxels())
                            .map(voxel -> voxel + layer * layerVoxels)
                            .toArray())
                .toList(),
            Planes.stack(Collections.nCopies(layers, all)));
    List<Planes> signals =
        IntStream.range(0, layers)
            .mapToObj(
                tracer ->
                    columns
                        .forward(Matrices.identity(layers)[tracer])
                        .times(1 / model.unit(tracer)))
            .toList();
    double[][] overlaps = new double[layers][layers];
    for (int one = 0; one < layers; one++) {
      for (int other = 0; other <= one; other++) {
        overlaps[one][other] =
            signals.get(one).dot(signals.get(other)) * (one == other ? 1 + Math.ulp(1f) : 1);
      }
    }
    return new Cholesky(overlaps);
  }
}
