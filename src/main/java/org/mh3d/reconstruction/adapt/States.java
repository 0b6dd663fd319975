package org.mh3d.reconstruction.adapt;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Set;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.mh3d.base.Grid;
import org.mh3d.base.Vec3;
import org.mh3d.physics.LocalState;
import org.mh3d.reconstruction.Mesh;
import org.mh3d.reconstruction.adapt.Parameter.Kind;
import org.mh3d.reconstruction.forward.PortraitModel;
import org.mh3d.reconstruction.forward.PortraitOperator;
import org.mh3d.reconstruction.forward.PsfProfiles;
import org.mh3d.reconstruction.forward.WhitenedPortraits;
import org.mh3d.reconstruction.forward.ZonedPsfs;
import org.mh3d.reconstruction.forward.Zones;
import org.mh3d.reconstruction.turning.LineProjection;
import org.mh3d.scan.Scanner;
import org.mh3d.solve.Gram;
import org.mh3d.solve.Problem;

/**
 * The state of the tracer and the drive all over a mesh. Around each site it is the site's own. Far
 * from all, only what they share is known, and the rest is the calibration's; but where the drive
 * is mapped, the nearest site's holds.
 */
final class States {

  /** A derivative only steers, so this share of it may be left out. */
  private static final double ROUGH = 0.03;

  /** A mapped drive that is off by this much counts as another. */
  private static final double OTHER_DRIVE = 0.003;

  final List<Parameter> parameters;
  final WhitenedPortraits portraits;

  /** Whether states move, or are only judged. */
  final boolean fitted;

  /** To be run between long steps; it throws if the work is cancelled. */
  final Runnable pulse;

  private final PortraitModel model;

  private final Scanner scanner;
  private final double clockRad;
  private final Gram calibrated;
  private ZonedPsfs psfs;
  private Problem problem;

  /** By zone. Before any site is known there is one zone, with no centre. */
  private double[][] values;

  private List<Vec3> centresMm = List.of();

  /** Starts from the calibration's state, and the delay that was taken out of the portraits. */
  States(
      PortraitModel model,
      WhitenedPortraits portraits,
      Set<Kind> kinds,
      double clockRad,
      boolean fitted,
      Runnable pulse) {
    this.fitted = fitted;
    this.pulse = pulse;
    this.model = model;
    this.portraits = portraits;
    this.clockRad = clockRad;
    scanner = model.portraits().scanner();
    parameters = Parameter.of(scanner, model.mesh().turning().isPresent(), kinds);
    psfs = model.psfs();
    problem = portraits.problem(psfs);
    calibrated = problem.gram();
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

  Mesh mesh() {
    return model.mesh();
  }

  /** That which leaves no relaxation. */
  double leastSlowing() {
    return -LocalState.slowness(model.calibration().tracer(), scanner);
  }

  /** The likeliest values, from the present ones and the noise that every site sees. */
  Estimate estimate(Linearisation local, double[][] present, double noise) {
    return new Estimate(
        local, parameters, present, fitted ? leastSlowing() : -Kind.SLOWING.bound, noise);
  }

  boolean isMapped() {
    return !model.fields().drives().isEmpty();
  }

  /** The values that hold at each site, by parameter. */
  double[][] at(Sites sites) {
    return sites.all().stream()
        .map(site -> values[psfs.zones().at(site.centreMm())])
        .toArray(double[][]::new);
  }

  /** Whether the map gives a site another drive than its zone has. */
  boolean isInOtherDrive(Sites.Site site) {
    List<Vec3> zone =
        centresMm.isEmpty()
            ? LocalState.nominal(scanner).drives()
            : mapped(centresMm.get(psfs.zones().at(site.centreMm())));
    List<Vec3> own = mapped(site.centreMm());
    return IntStream.range(0, own.size())
        .anyMatch(pass -> own.get(pass).minus(zone.get(pass)).length() > OTHER_DRIVE);
  }

  /** Gives some sites these values, and forgets all others. */
  Problem set(Sites sites, double[][] next) {
    values = next;
    centresMm = sites.all().stream().map(Sites.Site::centreMm).toList();
    List<LocalState> states = new ArrayList<>(states(sites, next));
    Zones zones = sites.zones();
    if (!isMapped()) {
      double[] shared = slowed(0);
      values = Stream.concat(Arrays.stream(next), Stream.of(shared)).toArray(double[][]::new);
      states.add(state(Vec3.ZERO, shared));
      zones = zones.within(sites.boxesMm(model.mesh()));
    }
    psfs =
        new ZonedPsfs(zones, states.stream().map(model.operator()::profiles).toList())
            .about(axis(next, false));
    problem = portraits.problem(psfs);
    problem = problem.with(prices(sites, zones));
    return problem;
  }

  /** The values that all sites share, with some slowing and nothing else. */
  double[] slowed(double slowing) {
    double[] some = new double[parameters.size()];
    Arrays.setAll(
        some,
        p ->
            parameters.get(p).kind().isShared()
                ? values[0][p]
                : parameters.get(p).kind() == Kind.SLOWING ? slowing : 0);
    return some;
  }

  /** The problem if these values held everywhere. */
  Problem everywhere(double[] own) {
    PortraitOperator operator = model.operator();
    return portraits.problem(
        operator
            .everywhere(operator.profiles(state(Vec3.ZERO, own)))
            .about(axis(new double[][] {own}, false)));
  }

  /** Iron pays by the signal that its state gives, or it would move to where that is strongest. */
  private Problem.Prices prices(Sites sites, Zones zones) {
    Grid grid = model.mesh().grid();
    double[] shares = new double[zones.count()];
    Arrays.fill(shares, 1);
    for (Sites.Site site : sites.all()) {
      int[] voxel = {site.middle()};
      shares[zones.at(grid.at(voxel[0]))] =
          Math.sqrt(problem.gram().row(voxel[0], voxel)[0] / calibrated.row(voxel[0], voxel)[0]);
    }
    return new Problem.Prices(
        voxel -> shares[zones.at(grid.at(voxel))], Arrays.stream(shares).min().orElseThrow());
  }

  /** The problem with the model that its Gram matrix describes, which is also much cheaper. */
  Problem untilted() {
    return centresMm.isEmpty()
        ? problem
        : new Problem(
            portraits.operator(model.operator().untilted(psfs)),
            problem.data(),
            problem.gram(),
            problem.stepsMm(),
            problem.lengthsMm());
  }

  /** The model's derivative by each parameter, for sites with these values. */
  Slopes slopes(Sites sites, double[][] own) {
    pulse.run();
    List<LocalState> all = states(sites, own);
    boolean alike = Set.copyOf(all).size() == 1;
    List<LocalState> states = alike ? all.subList(0, 1) : all;
    Zones zones = alike ? Zones.whole(model.mesh().grid()) : sites.zones();
    List<PsfProfiles> profiles = states.stream().map(model.operator()::profiles).toList();
    List<ZonedPsfs> derivatives = new ArrayList<>();
    for (Parameter parameter : parameters) {
      double step = parameter.probe(!fitted && centresMm.isEmpty());
      boolean ofAxis = parameter.kind() == Kind.AXIS;
      List<PsfProfiles> slopes = new ArrayList<>(profiles);
      for (int s = 0; !ofAxis && s < slopes.size(); s++) {
        slopes.set(
            s,
            model
                .operator()
                .profiles(parameter.changed(states.get(s), step, scanner))
                .combined(1 / step, -1 / step, profiles.get(s)));
      }
      derivatives.add(new ZonedPsfs(zones, slopes, ROUGH).about(axis(own, ofAxis)));
    }
    return new Slopes(parameters, profiles, derivatives);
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
    return IntStream.range(0, own.length)
        .mapToObj(s -> state(sites.all().get(s).centreMm(), own[s]))
        .toList();
  }

  private LocalState state(Vec3 centreMm, double[] own) {
    LocalState state = new LocalState(-clockRad, 0, mapped(centreMm));
    for (int p = 0; p < parameters.size(); p++) {
      state = parameters.get(p).changed(state, own[p], scanner);
    }
    return state;
  }
}
