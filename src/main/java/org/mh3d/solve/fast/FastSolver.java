package org.mh3d.solve.fast;

import java.util.BitSet;
import java.util.HashMap;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.OptionalDouble;
import org.jspecify.annotations.Nullable;
import org.mh3d.base.Numbers;
import org.mh3d.base.Planes;
import org.mh3d.base.Vec3;
import org.mh3d.solve.Monitor;
import org.mh3d.solve.Objective;
import org.mh3d.solve.Problem;
import org.mh3d.solve.Refit;
import org.mh3d.solve.Solution;
import org.mh3d.solve.Solver;
import org.mh3d.solve.SparsityWeight;
import org.mh3d.solve.StopReason;
import org.mh3d.solve.StopRule;

/**
 * The default solver. With ρ = points p + regions r, both not negative, it minimises the {@link
 * Objective} plus the {@link Penalty}, again with the {@link Discount} on what it found, and then
 * applies the {@link Lifting}.
 *
 * <p>Rounds of steps on a {@link WorkingSet} alternate with looks at the whole mesh. It has
 * converged when no voxel outside the set would gain, and none inside is further from optimal than
 * the tolerance.
 */
public final class FastSolver implements Solver {
  public static final int USUAL_CAP = 4000;

  /** A run to a tolerance has no known end, so its bar is half full after this many steps. */
  private static final double USUAL_STEPS = 40;

  private static final Vec3 NEIGHBOURS = new Vec3(1, 1, 1);

  private final Refit refit;

  private final Crowding crowding;
  private final Discount discount = new Discount();
  private boolean granted;
  private Objective objective;
  private GramRows rows;

  /** By whether it is coarse; for the present problem. */
  private final Map<Boolean, Search> searches = new HashMap<>();

  private @Nullable WorkingSet set;
  private OptionalDouble usualLambda = OptionalDouble.empty();

  /** The stages that μ has yet to pass. */
  private int stagesLeft;

  private int done;
  private int cap;

  /** It may pause only below this μ. */
  private double pausedAt;

  /** Whether the last look at the mesh found no new place. */
  private boolean quiet;

  private enum Outcome {
    REACHED,
    PAUSED,
    GIVEN_UP
  }

  /**
   * The descent for one μ.
   *
   * @param regionLimit looser before the discount, since regions are slow and need not settle twice
   */
  private record Stage(
      double sparsity,
      double price,
      Penalty penalty,
      double limit,
      double regionLimit,
      boolean last) {}

  private record Run(StopRule stop, Monitor monitor) {}

  /** A solver that pauses, once for each μ, where the misfit says that the model is wrong. */
  public static FastSolver wary(Objective objective) {
    FastSolver solver = new FastSolver(objective);
    solver.pausedAt = Double.POSITIVE_INFINITY;
    return solver;
  }

  /** From now on it does not pause: another λ may well leave a larger misfit. */
  public void trust() {
    pausedAt = 0;
  }

  public FastSolver(Objective objective) {
    this(objective, Refit.NONE);
  }

  /** A solver that has the model refitted whenever it has reached a minimum. */
  public FastSolver(Objective objective, Refit refit) {
    this.refit = refit;
    stagesLeft =
        objective.weights().sparsity() > 0
            ? (int)
                (Math.log(objective.weights().steepest() / 2 / lowestStage(objective.weights()))
                    / Math.log(Tuning.STAGE))
            : 0;
    this.objective = objective;

    crowding =
        new Crowding(
            objective.mesh(), objective.problem().relativeSteps(), objective.weights().limit());
    rows = new GramRows(objective.problem().gram());
  }

  @Override
  public int usualCap() {
    return USUAL_CAP;
  }

  @Override
  public Solution solve(OptionalDouble asked, StopRule stop, Monitor monitor) {
    Run run = new Run(stop, monitor);
    double sparsity = objective.weights().sparsity();
    done = 0;
    cap = stop.cap();
    if (usualLambda.isEmpty()) {
      approach(run);
    }
    double lambda = asked.orElse(usualLambda.orElse(pointLambda()));
    if (sparsity == 0) {
      crowding.allowEverywhere();
    }
    if (refit != Refit.NONE && !granted) {
      descendAndRefit(
          sparsity, lambda, Math.max(Tuning.STAGE_TOLERANCE, stop.tolerance()), true, run);
    }
    boolean converged = finish(lambda, run);
    if (converged && !granted && set != null) {
      granted = true;
      if ((sparsity > 0 && discount.grant(objective, set.held(), crowding)) || set.hasRegions()) {
        converged = finish(lambda, run);
      }
    }
    Planes image = image();
    if (set != null && sparsity > 0) {
      Lifting.apply(objective, image, set.residual());
    }
    return new Solution(
        image,
        lambda,
        cap < stop.cap() && pausedAt > 0 ? pausedAt : sparsity,
        done,
        converged ? StopReason.CONVERGED : StopReason.ITERATION_CAP);
  }

  private boolean finish(double lambda, Run run) {
    return descend(
            objective.weights().sparsity(),
            lambda,
            run.stop.tolerance(),
            true,
            Integer.MAX_VALUE,
            run)
        == Outcome.REACHED;
  }

  private static double lowestStage(SparsityWeight weights) {
    return Math.max(weights.sparsity(), weights.usualSparsity() / 2);
  }

  private double pointLambda() {
    SparsityWeight weights = objective.weights();
    double signal = weights.scales().voxelSignal() * weights.usualSparsity() / weights.steepest();
    return Tuning.SMOOTHNESS
        * signal
        * signal
        / weights.scales().squaredNorm()
        / objective.smoothness(objective.mesh()).diagonal();
  }

  /** Lowers μ in stages with points alone, and then chooses the λ that suits what they found. */
  private void approach(Run run) {
    while (stagesLeft > 0) {
      double sparsity = lowestStage(objective.weights()) * Math.pow(Tuning.STAGE, stagesLeft);
      boolean going =
          descendAndRefit(sparsity, pointLambda(), Tuning.STAGE_TOLERANCE, false, run)
              || sparsity > Tuning.TAILS_ALONE * objective.weights().steepest();
      if (done >= cap) {
        return;
      }
      stagesLeft = going ? stagesLeft - 1 : 0;
    }
    double dimension = set == null ? 0 : set.texture(crowding).dimension();
    double extended =
        (dimension - Tuning.POINT_DIMENSION) / (Tuning.LINE_DIMENSION - Tuning.POINT_DIMENSION);
    usualLambda =
        OptionalDouble.of(
            Numbers.rounded(
                pointLambda()
                    * Math.pow(Tuning.EXTENDED_SMOOTHNESS, Math.max(0, Math.min(1, extended)))));
  }

  private boolean descendAndRefit(
      double sparsity, double lambda, double tolerance, boolean last, Run run) {
    int rounds = refit == Refit.NONE ? Integer.MAX_VALUE : Tuning.ROUNDS_TO_REFIT;
    for (int refits = 0, burst = rounds; ; ) {
      Outcome outcome = descend(sparsity, lambda, tolerance, last, burst, run);
      WorkingSet current = set;
      Optional<Refit.Better> better =
          current == null || refit == Refit.NONE || refits == Tuning.MOST_REFITS || done >= cap
              ? Optional.empty()
              : refit.after(current::image, current.residual(), sparsity, last);
      if (last && (better.isEmpty() || refits + 1 == Tuning.MOST_REFITS) && refit.hasFailed()) {
        cap = Math.min(cap, done + Tuning.STEPS_IN_VAIN);
      }
      if (better.isEmpty()) {
        if (outcome != Outcome.PAUSED) {
          return outcome == Outcome.REACHED;
        }
        burst = refits == Tuning.MOST_REFITS ? Integer.MAX_VALUE : 3 * burst;
        continue;
      }
      refits++;
      burst = rounds;
      adopt(better.get(), sparsity, lambda);
    }
  }

  private void adopt(Refit.Better better, double sparsity, double lambda) {
    objective = new Objective(better.problem(), objective.alpha(), objective.weights());
    rows = new GramRows(better.problem().gram());
    searches.clear();
    WorkingSet before = Objects.requireNonNull(set);
    Map<Integer, double[]> held = better.start().isEmpty() ? before.held() : new HashMap<>();
    better.start().forEach((voxel, iron) -> held.put(voxel, new double[] {iron, iron}));
    set =
        new WorkingSet(
            objective,
            Penalty.of(objective, objective.weights().mu(sparsity), discount, lambda),
            around(held),
            crowding,
            rows,
            held,
            better.start().isEmpty() ? before : null,
            false);
  }

  /**
   * Minimises for one μ, in at most so many rounds.
   *
   * @param last whether regions may form; if not, it gives up where they are due
   */
  private Outcome descend(
      double sparsity, double lambda, double tolerance, boolean last, int rounds, Run run) {
    SparsityWeight weights = objective.weights();
    if (done >= cap) {
      return Outcome.GIVEN_UP;
    }
    Penalty penalty = Penalty.of(objective, weights.mu(sparsity), discount, lambda);
    double unit = Math.max(sparsity, weights.usualSparsity()) / SparsityWeight.ABOVE_NOISE;
    double limit = tolerance * unit;
    double price = weights.mu(sparsity + limit);
    Stage stage =
        new Stage(
            sparsity,
            price,
            penalty,
            limit,
            granted ? limit : Math.max(limit, Tuning.STAGE_TOLERANCE * unit),
            last);
    if (set == null || last) {
      // The points' curvature holds λ, which may have changed.
      BitSet candidates = candidates(sparsity, price, set != null || !last, false);
      if (candidates.isEmpty() && !crowding.allowsAny()) {
        return Outcome.REACHED;
      }
      set = new WorkingSet(objective, penalty, candidates, crowding, rows, held(), set, false);
    }
    quiet = false;
    for (int round = 0; round < rounds && done < cap; round++) {
      Outcome outcome = advance(Objects.requireNonNull(set), stage, run);
      if (outcome == Outcome.PAUSED
          && round > 0
          && sparsity < pausedAt
          && Objects.requireNonNull(set).misfitExceeds(Tuning.SUSPECT * sparsity)) {
        pausedAt = sparsity;
        cap = done;
      }
      if (outcome != Outcome.PAUSED) {
        return outcome;
      }
    }
    return done < cap ? Outcome.PAUSED : Outcome.GIVEN_UP;
  }

  /** One round, and then the set for the next. */
  private Outcome advance(WorkingSet current, Stage stage, Run run) {
    double violation = round(current, stage.penalty, stage.limit, run);
    boolean settled = violation < (current.hasRegions() ? stage.regionLimit : stage.limit);
    boolean melt = false;
    if (stage.last || current.held().size() > Tuning.MANY_POINTS) {
      Crowding.Texture texture = current.texture(crowding);
      if (!stage.last && texture.filling().length > 0) {
        return Outcome.GIVEN_UP;
      }
      melt = crowding.allowAround(texture);
    }
    BitSet candidates =
        next(current, stage, settled, violation < Tuning.SETTLED * stage.limit && !melt);
    if (melt || !current.offers(candidates)) {
      set =
          new WorkingSet(
              objective, stage.penalty, candidates, crowding, rows, held(), current, melt);
      return Outcome.PAUSED;
    }
    return settled ? Outcome.REACHED : Outcome.PAUSED;
  }

  /** While the points only walk, a look at the mesh would find nothing new. */
  private BitSet next(WorkingSet current, Stage stage, boolean settled, boolean amongRegions) {
    BitSet near = around(held());
    boolean walking = !current.offers(near);
    BitSet candidates =
        quiet && walking
            ? near
            : candidates(
                stage.sparsity, stage.price, !stage.last || walking || !settled, amongRegions);
    quiet = candidates.equals(near);
    return candidates;
  }

  /** Takes some steps, and returns how far from optimal they found the set. */
  private double round(WorkingSet current, Penalty penalty, double limit, Run run) {
    boolean regions = current.hasRegions();
    int end = Math.min(cap, done + (regions ? Tuning.REGION_STEPS : Tuning.POINT_STEPS));
    double violation = 0;
    do {
      // The edges' multipliers have just moved, so for regions the whole round counts.
      violation = Math.max(regions ? violation : 0, current.step(penalty));
      double steps = ++done;
      double usual = USUAL_STEPS * (regions ? Tuning.REGION_STEPS / 2.0 : 1);
      run.monitor.stepped(
          Math.max(steps / cap, run.stop.tolerance() > 0 ? steps / (steps + usual) : 0),
          this::image);
    } while (done < end && (regions || !(violation < limit)));
    current.endRound();
    return violation;
  }

  /**
   * The voxels around the points that there are, and around those that would pay. With no price on
   * them, points would be no different from regions, and there are none.
   */
  private BitSet candidates(double sparsity, double price, boolean coarse, boolean amongRegions) {
    BitSet voxels = new BitSet();
    if (sparsity == 0) {
      return voxels;
    }
    Problem problem = objective.problem();
    int[] peaks =
        searches
            .computeIfAbsent(coarse, key -> new Search(problem, coarse))
            .peaks(set == null ? problem.data().times(-1) : set.residual(), price);
    for (int voxel : peaks) {
      if (amongRegions || !crowding.allows(voxel)) {
        objective.mesh().addAround(voxel, NEIGHBOURS, voxels);
      }
    }
    voxels.or(around(held()));
    return voxels;
  }

  private Map<Integer, double[]> held() {
    return set == null ? new HashMap<>() : set.held();
  }

  private BitSet around(Map<Integer, double[]> held) {
    BitSet voxels = new BitSet();
    held.keySet().forEach(voxel -> objective.mesh().addAround(voxel, NEIGHBOURS, voxels));
    return voxels;
  }

  /** The share of μ that a point pays at a voxel. */
  double priceShare(int voxel) {
    return discount.share(voxel);
  }

  /** The minimum so far, before lifting. */
  Planes image() {
    return set == null ? Planes.zeros(objective.mesh()) : set.image();
  }
}
