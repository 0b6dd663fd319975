package org.mh3d.reconstruction.adapt;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.function.Supplier;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;
import org.mh3d.base.Planes;
import org.mh3d.base.Vec3;
import org.mh3d.operator.LinearOperator;
import org.mh3d.physics.LocalState;
import org.mh3d.reconstruction.Mesh;
import org.mh3d.reconstruction.adapt.Parameter.Kind;
import org.mh3d.reconstruction.forward.PortraitModel;
import org.mh3d.reconstruction.forward.PsfProfiles;
import org.mh3d.reconstruction.forward.WhitenedPortraits;
import org.mh3d.reconstruction.forward.ZonedPsfs;
import org.mh3d.reconstruction.forward.Zones;
import org.mh3d.reconstruction.turning.LineProjection;
import org.mh3d.scan.Scanner;
import org.mh3d.solve.Problem;
import org.mh3d.solve.Refit;
import org.mh3d.solve.Solution;
import org.mh3d.solve.SparsityWeight;

/** Keeps each site's state, and moves it by one step of Gauss and Newton whenever it is asked. */
final class StateFit implements Refit {

  /** A derivative only steers, so this share of it may be left out. */
  private static final double ROUGH = 0.03;

  /** A source of less than this many μ is shrunk and moved too much to tell its state. */
  private static final double UNSHRUNK = 2;

  /** An error of the model raises ghosts of up to this share of its own size. */
  private static final double GHOST = 0.3;

  /** So many sites are probed one by one, since a bright one's tails reach a faint one. */
  private static final int FEW = 8;

  /** A mapped drive that is off by this much counts as another. */
  private static final double OTHER_DRIVE = 0.003;

  /** The last look at the scan; values are by site and parameter. */
  record Seen(
      Sites sites,
      List<Parameter> parameters,
      double[][] values,
      Linearisation local,
      Estimate estimate) {
    boolean resembles(Sites others, double[][] otherValues, Mesh mesh) {
      int count = parameters.size();
      return sites.resemble(others, mesh)
          && IntStream.range(0, sites.count() * count)
              .allMatch(
                  i ->
                      Math.abs(values[i / count][i % count] - otherValues[i / count][i % count])
                          < parameters.get(i % count).kind().stride / 2);
    }
  }

  private final PortraitModel model;
  private final WhitenedPortraits portraits;
  private final Scanner scanner;
  private final List<Parameter> parameters;
  private final double clockRad;
  private final boolean fitted;
  private ZonedPsfs psfs;
  private Problem problem;
  private List<Vec3> centresMm = List.of();
  private double[][] values;
  private @Nullable Seen seen;

  /** The look at which the responses were last measured. */
  private @Nullable Seen measured;

  /** The norm of the largest error in the model's signal that the last look found. */
  private double lastError = Double.POSITIVE_INFINITY;

  /** The μ and the excess misfit when the states last moved. */
  private double movedAt;

  private double excessAtMove;

  private boolean ended;

  /**
   * Starts from the calibration's state.
   *
   * @param clockRad the delay that was taken out of the portraits
   * @param fitted whether states move, or are only judged
   */
  StateFit(
      PortraitModel model,
      WhitenedPortraits portraits,
      Set<Kind> kinds,
      double clockRad,
      boolean fitted) {
    this.model = model;
    this.portraits = portraits;
    this.clockRad = clockRad;
    this.fitted = fitted;
    scanner = model.portraits().scanner();
    parameters = Parameter.of(scanner, model.mesh().turning().isPresent(), kinds);
    psfs = model.psfs();
    problem = portraits.problem(psfs);
    values =
        new double[][] {
          parameters.stream()
              .mapToDouble(each -> each.kind() == Kind.DELAY ? clockRad : 0)
              .toArray()
        };
  }

  Problem problem() {
    return problem;
  }

  ZonedPsfs psfs() {
    return psfs;
  }

  Optional<Seen> seen() {
    return Optional.ofNullable(seen);
  }

  /** From now on the model stays as it is. */
  void end() {
    ended = true;
  }

  /** Whether a solution would fit the scan better in other states, beyond doubt. */
  boolean objectsTo(Solution solution) {
    after(
        solution::image,
        problem.model().forward(solution.image()).plus(-1, problem.data()),
        solution.sparsity());
    return seen != null && !seen.estimate.kept.isEmpty();
  }

  @Override
  public Optional<Problem> after(Supplier<Planes> minimum, Planes residual, double sparsity) {
    Planes image = ended ? null : minimum.get();
    if (image == null || image.largestSize() == 0) {
      return Optional.empty();
    }
    int brightest =
        Arrays.stream(image.positive())
            .boxed()
            .max(Comparator.comparingDouble(image::get))
            .orElseThrow();
    double voxelSignal = Math.sqrt(problem.gram().row(brightest, new int[] {brightest})[0]);
    double floor = model.fields().drives().isEmpty() ? UNSHRUNK * sparsity / voxelSignal : 0;
    Sites sites =
        Sites.of(
            image,
            model.mesh(),
            largest -> Math.max(floor, GHOST * Math.min(largest, lastError / voxelSignal)));
    if (sites.count() == 0) {
      return Optional.empty();
    }
    double[][] inherited =
        sites.all().stream()
            .map(site -> values[psfs.zones().at(site.centreMm())])
            .toArray(double[][]::new);
    if (sites.all().stream().map(Sites.Site::centreMm).anyMatch(this::isInOtherDrive)) {
      return Optional.of(pose(sites, inherited));
    }
    double noise = Math.max(1, sparsity / SparsityWeight.ABOVE_NOISE);
    Optional<Seen> alike =
        Optional.ofNullable(measured)
            .filter(before -> before.resembles(sites, inherited, model.mesh()));
    // Old responses are large, and must go before new ones are made.
    seen = null;
    measured = alike.orElse(null);
    Linearisation local =
        new Linearisation(
            portraits,
            problem,
            () -> derivatives(sites, inherited),
            sites,
            fitted && sites.count() <= FEW
                ? List.of(IntStream.range(0, sites.count()).boxed().toList())
                : sites.groups(model.mesh()),
            model.mesh(),
            image,
            residual,
            noise,
            alike.map(before -> before.local.responses));
    Estimate estimate =
        new Estimate(
            local,
            parameters,
            inherited,
            fitted
                ? -LocalState.slowness(model.calibration().tracer(), scanner)
                : -Kind.SLOWING.bound,
            noise);
    seen = new Seen(sites, parameters, inherited, local, estimate);
    measured = alike.orElse(seen);
    lastError =
        IntStream.range(0, sites.count())
            .mapToDouble(estimate::change)
            .reduce(estimate.anywhere, Math::max);
    boolean moves = IntStream.range(0, sites.count()).anyMatch(estimate::matters);
    if (moves) {
      // Where most of the misfit outlives a step, it has another cause, and more steps only wander.
      boolean pays =
          sparsity != movedAt || estimate.anywhere < sparsity || local.excess < excessAtMove / 2;
      movedAt = sparsity;
      excessAtMove = local.excess;
      return fitted && pays ? Optional.of(pose(sites, estimate.next())) : Optional.empty();
    }
    // What was left out as a ghost of the states has stayed, so it may be real.
    lastError = estimate.anywhere;
    return sites.mostLeftOut() > Math.max(floor, GHOST * lastError / voxelSignal)
        ? after(() -> image, residual, sparsity)
        : Optional.empty();
  }

  /** Whether the map gives a place another drive than its zone has. */
  private boolean isInOtherDrive(Vec3 centreMm) {
    List<Vec3> zone =
        centresMm.isEmpty()
            ? LocalState.nominal(scanner).drives()
            : mapped(centresMm.get(psfs.zones().at(centreMm)));
    List<Vec3> own = mapped(centreMm);
    return IntStream.range(0, own.size())
        .anyMatch(pass -> own.get(pass).minus(zone.get(pass)).length() > OTHER_DRIVE);
  }

  private Problem pose(Sites sites, double[][] next) {
    values = next;
    centresMm = sites.all().stream().map(Sites.Site::centreMm).toList();
    psfs =
        new ZonedPsfs(
                sites.zones(),
                states(sites, next).stream().map(model.operator()::profiles).toList())
            .about(axis(next, false));
    problem = portraits.problem(psfs);
    return problem;
  }

  private LineProjection.Offset axis(double[][] own, boolean slope) {
    int last = parameters.size() - 1;
    return new LineProjection.Offset(
        parameters.get(last).kind() == Kind.AXIS ? own[0][last] : 0, slope);
  }

  private List<Vec3> mapped(Vec3 centreMm) {
    Vec3 position = model.fields().truePosition(scanner, centreMm);
    return scanner.passes().stream()
        .map(pass -> model.fields().relativeDrive(pass, position))
        .toList();
  }

  private List<LocalState> states(Sites sites, double[][] own) {
    List<LocalState> states = new ArrayList<>();
    for (int s = 0; s < own.length; s++) {
      LocalState state = new LocalState(-clockRad, 0, mapped(sites.all().get(s).centreMm()));
      for (int p = 0; p < parameters.size(); p++) {
        state = parameters.get(p).changed(state, own[s][p], scanner);
      }
      states.add(state);
    }
    return states;
  }

  private List<LinearOperator> derivatives(Sites sites, double[][] own) {
    List<LocalState> all = states(sites, own);
    boolean alike = Set.copyOf(all).size() == 1;
    List<LocalState> states = alike ? all.subList(0, 1) : all;
    List<PsfProfiles> profiles = states.stream().map(model.operator()::profiles).toList();
    List<LinearOperator> derivatives = new ArrayList<>();
    for (Parameter parameter : parameters) {
      double step = parameter.probe(!fitted && centresMm.isEmpty());
      boolean ofAxis = parameter.kind() == Kind.AXIS;
      List<PsfProfiles> slopes =
          ofAxis
              ? profiles
              : IntStream.range(0, states.size())
                  .mapToObj(
                      s ->
                          model
                              .operator()
                              .profiles(parameter.changed(states.get(s), step, scanner))
                              .combined(1 / step, -1 / step, profiles.get(s)))
                  .toList();
      derivatives.add(
          portraits.operator(
              new ZonedPsfs(alike ? Zones.whole(model.mesh().grid()) : sites.zones(), slopes, ROUGH)
                  .about(axis(own, ofAxis))));
    }
    return derivatives;
  }
}
