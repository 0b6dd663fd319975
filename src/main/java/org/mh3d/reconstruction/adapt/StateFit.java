package org.mh3d.reconstruction.adapt;

import java.util.Arrays;
import java.util.Comparator;
import java.util.Optional;
import java.util.Set;
import java.util.function.Supplier;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.mh3d.base.Planes;
import org.mh3d.base.kernel.Elementwise;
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

  /** A misfit of so many μ is not that of sources that have yet to be found. */
  private static final double GROSS = 2;

  /** Iron moves from a source into ghosts that are this many times the misfit which they mend. */
  private static final double MOVED = 5;

  /** In a site's noise. */
  private static final double SURE = 4;

  private final PortraitModel model;

  private final States states;

  private @Nullable Verdict seen;

  /** The look at which the responses were last measured. */
  private @Nullable Verdict measured;

  /** The norm of the largest error in the model's signal that the last look found. */
  private double lastError = Double.POSITIVE_INFINITY;

  /** The μ and the excess misfit when the states last moved. */
  private double movedAt;

  private double excessAtMove;

  /** The μ of the last look, and the largest misfit of a site that was left at the μ before. */
  private double seenAt;

  private double settledMisfit;

  /** The μ at which boxes last failed to fit; 0 once they have fitted. */
  private double triedAt = Double.POSITIVE_INFINITY;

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
    states = new States(model, portraits, kinds, clockRad, fitted);
  }

  Problem problem() {
    return states.problem();
  }

  ZonedPsfs psfs() {
    return states.psfs();
  }

  Optional<Verdict> seen() {
    return Optional.ofNullable(seen);
  }

  /** The share of the signal that the last look left unexplained, beyond noise. */
  double unexplained() {
    float[][] data = problem().data().data();
    return seen == null
        ? 0
        : Math.sqrt(Math.max(0, seen.local().excess) / Elementwise.dotAll(data, data));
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
    return hides || (seen != null && !seen.estimate().kept.isEmpty());
  }

  /** Whether the last objection is too plain to come from iron that has yet to settle. */
  boolean isSure() {
    return seen()
        .filter(
            last ->
                IntStream.range(0, last.sites().count())
                    .anyMatch(s -> last.estimate().change(s) > SURE * last.estimate().noises[s]))
        .isPresent();
  }

  @Override
  public Optional<Better> after(Supplier<Planes> minimum, Planes residual, double sparsity) {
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
      settledMisfit = Arrays.stream(seen.estimate().unexplained).max().orElseThrow();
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
    if (states.fitted && sparsity < triedAt) {
      Optional<SpotFit> rough = SpotFit.of(states, sites);
      triedAt = rough.isPresent() ? 0 : sparsity;
      if (rough.isPresent()) {
        return Optional.of(
            new Better(
                states.set(rough.get().sites(), rough.get().values()).problem(),
                rough.get().points()));
      }
    }
    Verdict now = look(sites, image, residual, Math.max(1, sparsity / SparsityWeight.ABOVE_NOISE));
    Estimate estimate = now.estimate();
    lastError =
        IntStream.range(0, sites.count())
            .mapToDouble(estimate::change)
            .reduce(estimate.anywhere, Math::max);
    int[] trusted = now.trusted(model.mesh());
    if (Arrays.stream(trusted).anyMatch(estimate::matters)) {
      // Where most of the misfit outlives a step, it has another cause, and more steps only wander.
      boolean pays =
          sparsity != movedAt
              || estimate.anywhere
                  < Math.max(GROSS * sparsity, Math.sqrt(Math.max(0, now.local().excess) / 2))
              || now.local().excess < excessAtMove / 2;
      movedAt = sparsity;
      excessAtMove = now.local().excess;
      double[][] next = estimate.next();
      return states.fitted && pays
          ? Optional.of(
              states.set(
                  now.sites().only(trusted, model.mesh()),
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
  private Optional<Better> uncovered(Verdict now, double sparsity) {
    double least = Math.max((UNSHRUNK + 1) * sparsity, now.estimate().anywhere / 2);
    Optional<HiddenSource> hidden =
        now.estimate().anywhere < least || model.portraits().scanner().driveFrequencyHz().isEmpty()
            ? Optional.empty()
            : HiddenSource.in(now.left(), states, states.leastSlowing())
                .filter(source -> source.signal() > least);
    hides = hidden.isPresent();
    if (!states.fitted || hidden.isEmpty()) {
      return Optional.empty();
    }
    // The misfit at the sites was this source's.
    settledMisfit = 0;
    lastError = 0;
    return Optional.of(
        states.set(
            now.sites().plus(hidden.get().voxel(), model.mesh()),
            Stream.concat(Arrays.stream(now.values()), Stream.of(hidden.get().values()))
                .toArray(double[][]::new)));
  }

  private Verdict look(Sites found, Planes image, Planes residual, double noise) {
    Optional<Sites> matched =
        Optional.ofNullable(measured)
            .flatMap(before -> found.matching(before.sites(), model.mesh()));
    Sites sites = matched.orElse(found);
    Optional<Verdict> alike =
        Optional.ofNullable(measured)
            .filter(
                before ->
                    matched.isPresent()
                        && Parameter.strides(states.parameters, before.values(), states.at(sites))
                            < 0.5);
    // Old responses are large, and must go before new ones are made.
    seen = null;
    measured = alike.orElse(null);
    Verdict now =
        Verdict.at(
            states, sites, image, residual, noise, alike.map(before -> before.local().responses));
    seen = now;
    measured = alike.orElse(now);
    return now;
  }
}
