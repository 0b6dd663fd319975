package org.mh3d.reconstruction.adapt;

import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.function.Supplier;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.mh3d.base.Planes;
import org.mh3d.base.kernel.Elementwise;
import org.mh3d.physics.LocalState;
import org.mh3d.reconstruction.Mesh;
import org.mh3d.reconstruction.adapt.Parameter.Kind;
import org.mh3d.reconstruction.forward.PortraitModel;
import org.mh3d.reconstruction.forward.WhitenedPortraits;
import org.mh3d.reconstruction.forward.ZonedPsfs;
import org.mh3d.solve.Problem;
import org.mh3d.solve.Refit;
import org.mh3d.solve.Solution;
import org.mh3d.solve.SparsityWeight;

/** Keeps each site's state, and moves it by one step of Gauss and Newton whenever it is asked. */
final class StateFit implements Refit {

  /** A source of less than this many μ is shrunk and moved too much to tell its state. */
  private static final double UNSHRUNK = 2;

  /** An error of the model raises ghosts of up to this share of its own size. */
  private static final double GHOST = 0.3;

  /** And no ghost's signal was seen to pass this share. */
  private static final double LARGEST_GHOST = 1.5;

  /** A misfit of so many μ is not that of sources that have yet to be found. */
  private static final double GROSS = 8;

  /** Iron moves from a source into ghosts that are this many times the misfit which they mend. */
  private static final double MOVED = 5;

  /** So many sites are probed one by one, since a bright one's tails reach a faint one. */
  private static final int FEW = 8;

  /** The last look at the scan; values are by site and parameter. */
  record Seen(
      Sites sites,
      List<Parameter> parameters,
      double[][] values,
      Linearisation local,
      Estimate estimate) {
    /** The site whose state is most wrong, and those that are too bright to be its ghosts. */
    int[] trusted() {
      int worst =
          IntStream.range(0, sites.count())
              .boxed()
              .max(Comparator.comparingDouble(estimate::change))
              .orElseThrow();
      return IntStream.range(0, sites.count())
          .filter(
              s ->
                  s == 0 || s == worst || local.signals[s] > LARGEST_GHOST * estimate.change(worst))
          .toArray();
    }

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
  private final States states;
  private final boolean fitted;
  private @Nullable Seen seen;

  /** The look at which the responses were last measured. */
  private @Nullable Seen measured;

  /** The norm of the largest error in the model's signal that the last look found. */
  private double lastError = Double.POSITIVE_INFINITY;

  /** The μ and the excess misfit when the states last moved. */
  private double movedAt;

  private double excessAtMove;

  /** The μ of the last look, and the largest misfit of a site that was left at the μ before. */
  private double seenAt;

  private double settledMisfit;

  private boolean hides;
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
    this.fitted = fitted;
    states = new States(model, portraits, kinds, clockRad);
  }

  Problem problem() {
    return states.problem();
  }

  ZonedPsfs psfs() {
    return states.psfs();
  }

  Optional<Seen> seen() {
    return Optional.ofNullable(seen);
  }

  /** The share of the signal that the last look left unexplained, beyond noise. */
  double unexplained() {
    float[][] data = problem().data().data();
    return seen == null
        ? 0
        : Math.sqrt(Math.max(0, seen.local.excess) / Elementwise.dotAll(data, data));
  }

  /** From now on the model stays as it is. */
  void end() {
    ended = true;
  }

  /** Whether a solution would fit the scan better in other states, beyond doubt. */
  boolean objectsTo(Solution solution) {
    after(
        solution::image,
        problem().model().forward(solution.image()).plus(-1, problem().data()),
        solution.sparsity());
    return hides || (seen != null && !seen.estimate.kept.isEmpty());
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
    double voxelSignal = Math.sqrt(problem().gram().row(brightest, new int[] {brightest})[0]);
    if (seen != null && sparsity != seenAt) {
      settledMisfit = Arrays.stream(seen.estimate.unexplained).max().orElseThrow();
    }
    seenAt = sparsity;
    double floor =
        states.isMapped() ? 0 : Math.max(UNSHRUNK * sparsity, MOVED * settledMisfit) / voxelSignal;
    Sites sites =
        Sites.of(
            image,
            model.mesh(),
            largest ->
                Math.max(
                    Math.min(floor, Math.max(largest, UNSHRUNK * sparsity / voxelSignal)),
                    GHOST * Math.min(largest, lastError / voxelSignal)));
    if (sites.count() == 0) {
      return Optional.empty();
    }
    if (states.isMapped() && sites.all().stream().anyMatch(states::isInOtherDrive)) {
      return Optional.of(states.set(sites, states.at(sites)));
    }
    Seen now = look(sites, image, residual, Math.max(1, sparsity / SparsityWeight.ABOVE_NOISE));
    Estimate estimate = now.estimate;
    lastError =
        IntStream.range(0, sites.count())
            .mapToDouble(estimate::change)
            .reduce(estimate.anywhere, Math::max);
    int[] trusted = now.trusted();
    if (Arrays.stream(trusted).anyMatch(estimate::matters)) {
      // Where most of the misfit outlives a step, it has another cause, and more steps only wander.
      boolean pays =
          sparsity != movedAt
              || estimate.anywhere < GROSS * sparsity
              || now.local.excess < excessAtMove / 2;
      movedAt = sparsity;
      excessAtMove = now.local.excess;
      double[][] next = estimate.next();
      return fitted && pays
          ? Optional.of(
              states.set(
                  sites.only(trusted, model.mesh()),
                  Arrays.stream(trusted).mapToObj(s -> next[s]).toArray(double[][]::new)))
          : Optional.empty();
    }
    // What was left out as a ghost of the states has stayed, so it may be real.
    lastError = estimate.anywhere;
    return sites.mostLeftOut() > Math.max(floor, GHOST * lastError / voxelSignal)
        ? after(() -> image, residual, sparsity)
        : uncovered(now, sparsity);
  }

  /** The problem with a zone for a hidden source, if that would explain most of what is left. */
  private Optional<Problem> uncovered(Seen now, double sparsity) {
    double least = Math.max((UNSHRUNK + 1) * sparsity, now.estimate.anywhere / 2);
    Optional<HiddenSource> hidden =
        now.estimate.anywhere < least || model.portraits().scanner().driveFrequencyHz().isEmpty()
            ? Optional.empty()
            : HiddenSource.in(now.local.left, states, leastSlowing())
                .filter(source -> source.signal() > least);
    hides = hidden.isPresent();
    if (!fitted || hidden.isEmpty()) {
      return Optional.empty();
    }
    // The misfit at the sites was this source's.
    settledMisfit = 0;
    lastError = 0;
    return Optional.of(
        states.set(
            now.sites.plus(hidden.get().voxel(), model.mesh()),
            Stream.concat(Arrays.stream(now.values), Stream.of(hidden.get().values()))
                .toArray(double[][]::new)));
  }

  private double leastSlowing() {
    return -LocalState.slowness(model.calibration().tracer(), model.portraits().scanner());
  }

  private Seen look(Sites sites, Planes image, Planes residual, double noise) {
    double[][] values = states.at(sites);
    Optional<Seen> alike =
        Optional.ofNullable(measured)
            .filter(before -> before.resembles(sites, values, model.mesh()));
    // Old responses are large, and must go before new ones are made.
    seen = null;
    measured = alike.orElse(null);
    List<List<Integer>> groups =
        fitted && sites.count() <= FEW
            ? List.of(IntStream.range(0, sites.count()).boxed().toList())
            : sites.groups(model.mesh());
    Linearisation local =
        new Linearisation(
            portraits,
            states.untilted(),
            () -> states.derivatives(sites, values, !fitted),
            sites,
            groups,
            model.mesh(),
            image,
            residual,
            noise,
            alike.map(before -> before.local.responses));
    double leastSlowing = fitted ? leastSlowing() : -Kind.SLOWING.bound;
    Seen now =
        new Seen(
            sites,
            states.parameters,
            values,
            local,
            new Estimate(local, states.parameters, values, leastSlowing, noise));
    seen = now;
    measured = alike.orElse(now);
    return now;
  }
}
