package org.mh3d.reconstruction.adapt;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.mh3d.base.Vec3;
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
import org.mh3d.solve.Gram;
import org.mh3d.solve.Problem;

/** A(θ): the model in any {@link State}, and its derivatives. */
final class ParametricModel {
  /** A derivative only steers, so this share of it may be left out. */
  static final double ROUGH = 0.03;

  final PortraitModel nominal;
  final Terms terms;

  /** The in-phase and the quadrature parts. */
  final WhitenedPortraits portraits;

  /** The terms' values where the scan does not tell: zero, or those that all frames share. */
  final double[] prior;

  private final WhitenedPortraits inPhase;
  private final Scanner scanner;
  private final double clockRad;
  private final Gram calibrated;

  /**
   * Takes a model's portraits, out of which some delay has been taken.
   *
   * @param shared the terms of all frames together; empty for a scan on its own
   */
  ParametricModel(
      PortraitModel nominal,
      WhitenedPortraits inPhase,
      WhitenedPortraits both,
      double clockRad,
      List<Double> shared) {
    this.nominal = nominal;
    this.inPhase = inPhase;
    this.clockRad = clockRad;
    portraits = both;
    scanner = nominal.portraits().scanner();
    terms =
        new Terms(
            Parameter.of(scanner, mesh().turning().isPresent(), both.hasQuadrature()),
            mesh().grid());
    prior = new double[terms.all.size()];
    Arrays.setAll(prior, t -> shared.isEmpty() ? 0 : shared.get(t));
    calibrated = both.gram(nominal.psfs());
  }

  Mesh mesh() {
    return nominal.mesh();
  }

  boolean isMapped() {
    return !nominal.fields().drives().isEmpty();
  }

  /**
   * The prior's state, with the delay that was taken out of the portraits and some more slowing.
   */
  State start(double slowing) {
    double[] first = prior.clone();
    first[terms.term(Kind.SLOWING)] += slowing;
    if (terms.term(Kind.DELAY) >= 0) {
      first[terms.term(Kind.DELAY)] = clockRad;
    }
    Set<ParameterBlock> moved =
        IntStream.range(0, first.length)
            .filter(t -> first[t] != prior[t])
            .mapToObj(t -> terms.all.get(t).block())
            .collect(Collectors.toSet());
    return new State(first, moved, List.of(), new double[0]);
  }

  /** The least value of a kind. No tracer relaxes faster than at once. */
  double least(Kind kind) {
    return kind == Kind.SLOWING
        ? Math.max(-kind.bound, -LocalState.slowness(nominal.calibration().tracer(), scanner))
        : -kind.bound;
  }

  /** ‖θ/σ‖². */
  double priorEnergy(State state) {
    double sum = 0;
    for (int t = 0; t < prior.length; t++) {
      sum += Math.pow((state.terms()[t] - prior[t]) / terms.all.get(t).block().kind().prior, 2);
    }
    return sum
        + state.ownSlowings().stream()
            .mapToDouble(own -> Math.pow(own / Kind.SLOWING.bound, 2))
            .sum();
  }

  /** Each parameter's value at a place, or away from all sites, with some slowing added. */
  double[] values(State state, Optional<Vec3> positionMm, double slowing) {
    double[] values = terms.values(state.terms(), positionMm);
    values[terms.parameter(Kind.SLOWING)] += Double.isNaN(slowing) ? 0 : slowing;
    for (int p = 0; p < values.length; p++) {
      Kind kind = terms.parameters.get(p).kind();
      values[p] = Math.max(least(kind), Math.min(kind.bound, values[p]));
    }
    return values;
  }

  /**
   * Around each site the PSFs are its own. Away from all, only what they share is known; but where
   * the drive is mapped, the nearest site's hold.
   */
  StatedModel at(State state) {
    List<Vec3> places = new ArrayList<>(state.sites().stream().map(Sites.Site::centreMm).toList());
    List<double[]> values = new ArrayList<>();
    for (int s = 0; s < places.size(); s++) {
      values.add(values(state, Optional.of(places.get(s)), state.own()[s]));
    }
    Zones zones = Sites.zones(state.sites(), mesh(), isMapped());
    if (places.size() < zones.count()) {
      places.add(Vec3.ZERO);
      values.add(values(state, Optional.empty(), 0));
    }
    List<LocalState> states = new ArrayList<>();
    List<PsfProfiles> profiles = new ArrayList<>();
    double[] strengths = new double[places.size()];
    for (int zone = 0; zone < strengths.length; zone++) {
      states.add(local(places.get(zone), values.get(zone)));
      profiles.add(profiles(states.get(zone)));
      strengths[zone] = strength(profiles.get(zone), places.get(zone));
    }
    ZonedPsfs psfs = new ZonedPsfs(zones, profiles).about(axis(values.get(0), false));
    return new StatedModel(this, state, psfs, values, states, strengths);
  }

  private PsfProfiles profiles(LocalState state) {
    return state.equals(LocalState.nominal(scanner))
        ? nominal.psfs().profiles().get(0)
        : nominal.operator().profiles(state);
  }

  /** The norm of a point's signal with some PSFs, over that with the calibration's. */
  private double strength(PsfProfiles profiles, Vec3 positionMm) {
    if (profiles.equals(nominal.psfs().profiles().get(0))) {
      return 1;
    }
    int voxel = mesh().grid().nearest(positionMm);
    Gram own = portraits.gram(nominal.operator().everywhere(profiles));
    return Math.sqrt(own.diagonal(voxel) / calibrated.diagonal(voxel));
  }

  /** PSFs with no quadrature part leave that of the data as it is, so a solver is spared it. */
  WhitenedPortraits seenBy(ZonedPsfs psfs) {
    return nominal.operator().hasQuadrature(psfs) ? portraits : inPhase;
  }

  /** The problem if some values held everywhere. */
  Problem everywhere(double[] values) {
    return portraits.problem(
        nominal
            .operator()
            .everywhere(profiles(local(Vec3.ZERO, values)))
            .about(axis(values, false)));
  }

  /** The Jacobian: each site's PSFs in a model, and their derivatives by each parameter. */
  Slopes slopes(StatedModel model, List<Sites.Site> sites) {
    List<Integer> all = sites.stream().map(model::zoneOf).toList();
    List<Integer> used = Set.copyOf(all).size() == 1 ? all.subList(0, 1) : all;
    Zones zones = Sites.zones(used.size() == 1 ? List.of() : sites, mesh(), true);
    List<PsfProfiles> own = used.stream().map(model.normalised().profiles()::get).toList();
    List<ZonedPsfs> derivatives = new ArrayList<>();
    for (Parameter parameter : terms.parameters) {
      boolean ofAxis = parameter.kind() == Kind.AXIS;
      Map<Integer, PsfProfiles> byZone = new HashMap<>();
      List<PsfProfiles> slopes =
          ofAxis
              ? own
              : used.stream()
                  .map(zone -> byZone.computeIfAbsent(zone, key -> slope(model, zone, parameter)))
                  .toList();
      derivatives.add(
          new ZonedPsfs(zones, slopes, ROUGH).about(axis(model.values().get(0), ofAxis)));
    }
    return new Slopes(terms.parameters, own, derivatives);
  }

  private PsfProfiles slope(StatedModel model, int zone, Parameter parameter) {
    LocalState state = model.states().get(zone);
    double step = parameter.probe(state.equals(LocalState.nominal(scanner)));
    double factor = 1 / (step * model.strengths()[zone]);
    return profiles(parameter.changed(state, step, scanner))
        .combined(factor, -factor, model.psfs().profiles().get(zone));
  }

  private LineProjection.Offset axis(double[] values, boolean slope) {
    int axis = terms.parameter(Kind.AXIS);
    return new LineProjection.Offset(axis < 0 ? 0 : values[axis], slope);
  }

  /** For each pass, the mapped drive at a place over the stated one. */
  List<Vec3> mapped(Vec3 positionMm) {
    Vec3 position = nominal.fields().truePosition(scanner, positionMm);
    return scanner.passes().stream()
        .map(pass -> nominal.fields().relativeDrive(pass, position))
        .toList();
  }

  private LocalState local(Vec3 positionMm, double[] values) {
    LocalState state = new LocalState(0 - clockRad, 0, mapped(positionMm));
    for (int p = 0; p < values.length; p++) {
      state = terms.parameters.get(p).changed(state, values[p], scanner);
    }
    return state;
  }
}
