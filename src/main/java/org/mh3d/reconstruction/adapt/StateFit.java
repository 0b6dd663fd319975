package org.mh3d.reconstruction.adapt;

import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.DoubleUnaryOperator;
import java.util.function.Supplier;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.mh3d.base.Planes;
import org.mh3d.base.kernel.Elementwise;
import org.mh3d.reconstruction.Fit;
import org.mh3d.reconstruction.Uncertainty;
import org.mh3d.reconstruction.forward.PortraitModel;
import org.mh3d.reconstruction.forward.ZonedPsfs;
import org.mh3d.solve.Problem;
import org.mh3d.solve.Refit;
import org.mh3d.solve.Solution;
import org.mh3d.solve.SparsityWeight;

/** Keeps each site's state, and moves it by one step of Gauss and Newton whenever it is asked. */
final class StateFit implements Refit {

  /** A misfit of so many μ is not that of sources that have yet to be found. */
  private static final double GROSS = 2;

  /** A change of so many times a site's noise does not come from iron that has yet to settle. */
  private static final double SURE = 4;

  private final PortraitModel model;
  private final States states;
  private final GhostLevel ghosts = new GhostLevel();

  /** The last look, and that at which the responses were last measured. */
  private @Nullable Verdict seen;

  private @Nullable Verdict measured;

  /** The μ and the excess misfit when the states last moved. */
  private double movedAt;

  private double excessAtMove;

  /** The μ at which boxes last failed to fit; 0 once they have fitted. */
  private double boxedAt = Double.POSITIVE_INFINITY;

  /** The μ at which a hidden source was last sought while the states were still moving. */
  private double soughtAt = Double.POSITIVE_INFINITY;

  private boolean movedSinceSeen;
  private boolean hides;
  private boolean ended;

  StateFit(PortraitModel model, States states) {
    this.model = model;
    this.states = states;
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

  @Override
  public boolean hasFailed() {
    return unexplained() > Fit.FAILED;
  }

  /** From now on the model stays as it is. If it has moved, what is known of it is renewed. */
  void end(Solution solution, Planes residual) {
    ended = true;
    boxedAt = 0;
    if (movedSinceSeen) {
      objectsTo(solution, residual, true);
    }
  }

  /**
   * Whether a solution would fit the scan better in other states, beyond doubt.
   *
   * @param last whether it is the result; if not, the bright sites are enough
   */
  boolean objectsTo(Solution solution, Planes residual, boolean last) {
    propose(solution.image(), residual, solution.sparsity(), last);
    return hides || (seen != null && !seen.estimate().kept.isEmpty());
  }

  /** Where a residual holds more than noise would leave. */
  List<Uncertainty.Leftover> leftovers(Planes residual) {
    return Matches.turned(states, residual).peaks(model.mesh());
  }

  /** Aρ − d, in the present states. */
  Planes residual(Solution solution) {
    return problem().model().forward(solution.image()).plus(-1, problem().data());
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
  public Optional<Better> after(
      Supplier<Planes> minimum, Planes residual, double sparsity, boolean last) {
    Optional<Move> move =
        ended ? Optional.empty() : propose(minimum.get(), residual, sparsity, last);
    movedSinceSeen |= move.isPresent();
    return move.map(each -> new Better(states.set(each.sites(), each.values()), each.points()));
  }

  private Optional<Move> propose(Planes image, Planes residual, double sparsity, boolean last) {
    if (image.largestSize() == 0) {
      return Optional.empty();
    }
    int brightest = Sites.best(image.positive(), image::get);
    double unit = Math.sqrt(problem().gram().row(brightest, new int[] {brightest})[0]);
    ghosts.lowerTo(sparsity);
    DoubleUnaryOperator least = largest -> ghosts.under(largest * unit, states.isMapped()) / unit;
    Sites sites = Sites.of(image, model.mesh(), least);
    if (sites.count() == 0) {
      return Optional.empty();
    }
    if (states.isMapped() && sites.all().stream().anyMatch(states::isInOtherDrive)) {
      return Optional.of(new Move(sites, states.at(sites), Map.of()));
    }
    if (states.fitted && sparsity < boxedAt) {
      Optional<Move> rough = SpotFit.of(states, sites);
      boxedAt = rough.isPresent() ? 0 : sparsity;
      if (rough.isPresent()) {
        return rough;
      }
    }
    Verdict now = look(sites, image, residual, Math.max(1, sparsity / SparsityWeight.ABOVE_NOISE));
    int[] trusted = now.trusted(model.mesh());
    // What a high μ makes too doubtful to keep is left, since a lower one would ask for it again.
    boolean moving =
        Arrays.stream(trusted).anyMatch(now.estimate()::matters)
            && (last || now.estimate().fitsBetter());
    ghosts.learn(now.estimate(), moving);
    if (moving) {
      return step(now, trusted, sparsity);
    }
    // What was left out as a ghost of the states has stayed, so it may be real.
    return (last || states.fitted)
            && sites.mostLeftOut() > least.applyAsDouble(Double.POSITIVE_INFINITY)
        ? propose(image, residual, sparsity, last)
        : uncovered(now, sparsity);
  }

  private Optional<Move> step(Verdict now, int[] trusted, double sparsity) {
    Estimate estimate = now.estimate();
    // A hidden source keeps the others' states from settling, so it is sought once it stands out.
    if (states.fitted
        && sparsity < soughtAt
        && now.turned().get().peak()
            > Math.max(
                (GhostLevel.UNSHRUNK + 1) * sparsity,
                2 * Arrays.stream(trusted).mapToDouble(estimate::change).max().orElseThrow())) {
      soughtAt = sparsity;
      Optional<Move> more = uncovered(now, sparsity);
      if (more.isPresent()) {
        return more;
      }
    }
    // Where most of the misfit outlives a step, it has another cause, and more steps only wander.
    double excess = Math.max(0, now.local().excess);
    boolean pays =
        sparsity != movedAt
            || estimate.anywhere < Math.max(GROSS * sparsity, Math.sqrt(excess / 2))
            || excess < excessAtMove / 2;
    movedAt = sparsity;
    excessAtMove = excess;
    return pays
        ? Optional.of(Move.of(now.sites(), estimate.next(), trusted, model.mesh()))
        : Optional.empty();
  }

  /** A site for a hidden source, if that would explain most of what is left. */
  private Optional<Move> uncovered(Verdict now, double sparsity) {
    double least = Math.max((GhostLevel.UNSHRUNK + 1) * sparsity, now.estimate().anywhere / 2);
    Optional<HiddenSource> hidden =
        (now.estimate().anywhere >= least || now.turned().get().peak() > least / 2)
                && model.portraits().scanner().driveFrequencyHz().isPresent()
            ? HiddenSource.in(now.left(), states).filter(source -> source.signal() > least)
            : Optional.empty();
    hides = hidden.isPresent();
    if (hides) {
      ghosts.forget();
    }
    return hidden.map(
        source ->
            new Move(
                now.sites().plus(source.voxel(), model.mesh()),
                Stream.concat(Arrays.stream(now.values()), Stream.of(source.values()))
                    .toArray(double[][]::new),
                Map.of()));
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
    movedSinceSeen = false;
    measured = alike.orElse(now);
    return now;
  }
}
