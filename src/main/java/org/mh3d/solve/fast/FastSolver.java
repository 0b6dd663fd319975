package org.mh3d.solve.fast;

import java.util.BitSet;
import java.util.HashMap;
import java.util.Map;
import java.util.Objects;
import java.util.OptionalDouble;
import java.util.function.BooleanSupplier;
import org.jspecify.annotations.Nullable;
import org.mh3d.base.Numbers;
import org.mh3d.base.Planes;
import org.mh3d.base.Vec3;
import org.mh3d.solve.Monitor;
import org.mh3d.solve.Objective;
import org.mh3d.solve.Problem;
import org.mh3d.solve.Solution;
import org.mh3d.solve.Solver;
import org.mh3d.solve.SparsityWeight;
import org.mh3d.solve.StopReason;
import org.mh3d.solve.StopRule;

/**
 * The default solver. The image is points, and a smooth field if the points show that iron fills
 * lines or volumes. The L1 weight μ falls in stages (continuation), so that bright sources are
 * explained before faint ones are looked for.
 *
 * <p>Points alone are solved on a {@link WorkingSet}, whose rounds of steps alternate with looks at
 * the whole mesh. They have converged when no voxel outside the set would gain, and none inside is
 * further from optimal than the tolerance. A {@link Field} takes two stages of its own.
 */
public final class FastSolver implements Solver {
  public static final int USUAL_CAP = 4000;

  private static final Vec3 NEIGHBOURS = new Vec3(1, 1, 1);

  private final Objective objective;

  private final GramRows rows;

  /** By whether it is coarse. */
  private final Map<Boolean, Search> searches = new HashMap<>();

  private Run run = new Run(OptionalDouble.empty(), new StopRule(USUAL_CAP, 0), Monitor.NONE);
  private @Nullable WorkingSet set;

  /** Takes the place of the set once iron fills space, or a high λ has spread the points. */
  private @Nullable Field field;

  /** What the set was made for. */
  private @Nullable Penalty posed;

  /**
   * The factor on the last λ: 1 for points, and up to as much again for lines, which would bead.
   */
  private double extension = 1;

  private int stagesLeft;
  private Outcome outcome = Outcome.PAUSED;

  /** Whether the last look at the mesh found no new place. */
  private boolean quiet;

  /** The last rounds that were all settled and quiet. */
  private int idleRounds;

  private boolean pointsOnly;

  private enum Outcome {
    REACHED,
    PAUSED,
    /** The points only stand in for iron that fills space. */
    FILLED
  }

  public FastSolver(Objective objective) {
    this.objective = objective;
    rows = new GramRows(objective.problem().gram());
    SparsityWeight weights = objective.weights();
    if (weights.sparsity() > 0) {
      stagesLeft =
          (int)
              Math.max(
                  0,
                  Math.log(weights.steepest() / 2 / lowestStage())
                      / Math.log(SparsityWeight.STAGE));
    } else {
      field =
          new Field(
              objective, weights.steepest() / weights.scales().voxelSignal(), 0, Tuning.SHARP);
    }
  }

  /** A solver that starts from another μ's image, if its own μ is zero and so has no stages. */
  public static FastSolver near(Objective objective, Planes image) {
    FastSolver solver = new FastSolver(objective);
    if (solver.field != null) {
      solver.field.startFrom(image);
    }
    return solver;
  }

  /** A solver that adds no field, however the points come out. μ must be positive. */
  public static FastSolver ofPoints(Objective objective) {
    FastSolver solver = new FastSolver(objective);
    solver.pointsOnly = true;
    return solver;
  }

  /**
   * A solver for an image with smooth noise, which starts from a field. μ must be positive.
   *
   * @param distrust how many times denser hills that noise draws than white noise would
   * @param lonePoints whether a hill that stands alone may become a point; no other does
   */
  public static FastSolver ofField(Objective objective, double distrust, boolean lonePoints) {
    FastSolver solver = new FastSolver(objective);
    SparsityWeight weights = objective.weights();
    solver.field =
        new Field(
                objective,
                weights.steepest() / weights.scales().voxelSignal(),
                weights.usualSparsity(),
                Tuning.SHARP)
            .inSmoothNoise(
                distrust, lonePoints ? Condensation.Hills.LONE : Condensation.Hills.NONE);
    solver.stagesLeft = 1;
    return solver;
  }

  /** A solver that goes on from this one's image and stage with another model. This one stays. */
  public FastSolver on(Problem problem) {
    FastSolver other =
        new FastSolver(new Objective(problem, objective.alpha(), objective.weights()));
    other.run = run;
    other.pointsOnly = pointsOnly;

    other.stagesLeft = stagesLeft;
    other.extension = extension;
    other.set = set;
    other.field = field == null ? null : new Field(other.objective, field);
    other.renew(around(held()));
    return other;
  }

  /**
   * The minimum within compartments, from this solver's image. This one stays.
   *
   * @param numbers each voxel's compartment, from 1, and 0 outside all
   */
  public Solution outlined(Planes numbers, OptionalDouble lambda, StopRule stop, Monitor monitor) {
    FastSolver other = new FastSolver(objective);
    other.begin(lambda, stop, monitor);
    Field guided =
        field != null && hasField()
            ? new Field(objective, field)
            : new Field(
                objective, image().sum(), objective.weights().usualSparsity(), Tuning.SHARP);
    other.field = guided;
    other.stagesLeft = 0;
    guided.outline(numbers, other::countFieldStep);
    other.descend(Integer.MAX_VALUE);
    return other.solution();
  }

  public Objective objective() {
    return objective;
  }

  @Override
  public int usualCap() {
    return USUAL_CAP;
  }

  @Override
  public Solution solve(OptionalDouble lambda, StopRule stop, Monitor monitor) {
    begin(lambda, stop, monitor);
    do {
      descend(Integer.MAX_VALUE);
    } while (nextStage());
    return solution();
  }

  /** Starts a solve that the caller leads, by {@link #descend} and {@link #nextStage}. */
  public void begin(OptionalDouble lambda, StopRule stop, Monitor monitor) {
    run = new Run(lambda, stop, monitor);
    outcome = Outcome.PAUSED;
    field = hasField() ? field : null;
  }

  /** Lowers μ; false if it is at its value, or no step is left. */
  public boolean nextStage() {
    if (run.isSpent() || isLastStage()) {
      return false;
    }
    if (outcome == Outcome.FILLED) {
      draftAfresh();
    } else if (--stagesLeft == 0 && field == null) {
      double dimension = new Dimension(objective.problem(), held()).mean();
      // A close pair has up to a quarter of a dimension, and must stay parted.
      extension = Math.pow(Tuning.SMOOTHNESS, Math.max(0, Math.min(1, dimension - 0.25)));
    }
    outcome = Outcome.PAUSED;
    return true;
  }

  /** Drops the field's image for even iron, if most of the steps are left to draw it again. */
  public void draftAgain() {
    if (2 * run.done() < run.stop.cap()) {
      draftAfresh();
    }
  }

  private void draftAfresh() {
    field = new Field(objective, image().sum(), objective.weights().usualSparsity(), Tuning.SHARP);
    set = null;
    stagesLeft = 1;
    outcome = Outcome.PAUSED;
  }

  public boolean isLastStage() {
    return stagesLeft == 0 && outcome != Outcome.FILLED;
  }

  /** Whether this stage has more to do, and steps are left for it. */
  public boolean isUnderWay() {
    return outcome == Outcome.PAUSED && !run.isSpent();
  }

  /** This stage's μ for points, in standard deviations of Aᵀ·noise. */
  public double sparsity() {
    return stagesLeft == 0 || field != null
        ? objective.weights().sparsity()
        : lowestStage() * Math.pow(SparsityWeight.STAGE, stagesLeft);
  }

  private double lowestStage() {
    return Math.max(objective.weights().sparsity(), objective.weights().usualSparsity() / 2);
  }

  private double lambda() {
    return stagesLeft == 0
        ? run.lambda.orElse(
            hasField() && sparsity() > 0 ? 0 : Numbers.rounded(extension * pointLambda()))
        : pointLambda();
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

  private Penalty penalty() {
    return new Penalty(
        objective.weights().mu(sparsity()), lambda() * objective.weights().scales().squaredNorm());
  }

  /** How far from optimal this stage may stay, in standard deviations of the noise. */
  private double limit() {
    return (isLastStage() ? run.stop.tolerance() : Tuning.STAGE_TOLERANCE)
        * Math.max(sparsity(), objective.weights().usualSparsity())
        / SparsityWeight.ABOVE_NOISE;
  }

  /** Goes towards this stage's minimum, for at most so many rounds. */
  public void descend(int rounds) {
    if (!isUnderWay()) {
      return;
    }
    if (field != null) {
      BooleanSupplier steps = this::countFieldStep;
      boolean reached =
          isLastStage() ? field.finish(lambda(), run.stop.tolerance(), steps) : field.draft(steps);
      outcome = reached ? Outcome.REACHED : Outcome.PAUSED;
      return;
    }
    if (!penalty().equals(posed)) {
      BitSet candidates = candidates(set != null || !isLastStage());
      if (candidates.isEmpty()) {
        outcome = Outcome.REACHED;
        return;
      }
      renew(candidates);
    }
    quiet = false;
    for (int round = 0; round < rounds && isUnderWay() && field == null; round++) {
      outcome = advance(Objects.requireNonNull(set));
    }
    if (field != null) {
      descend(rounds);
    }
  }

  private void renew(BitSet candidates) {
    posed = penalty();
    set =
        candidates.isEmpty()
            ? null
            : new WorkingSet(objective, posed, candidates, rows, held(), set);
  }

  /** One round, and then the set for the next. */
  private Outcome advance(WorkingSet current) {
    if (isSmoothed() && current.isTooFull()) {
      field = new Field(objective, image().sum(), sparsity(), Tuning.FREE);
      return Outcome.PAUSED;
    }
    double violation = round(current);
    boolean settled = violation < limit();

    BitSet candidates = next(current, settled);
    // Tissue would take thousands of points to settle.
    if ((settled || WorkingSet.areTooMany(held().size())) && !pointsOnly && needsField()) {
      return Outcome.FILLED;
    }
    // Points can walk for thousands of rounds with no gain. Only an image's last stage waits for
    // them.
    idleRounds = settled && quiet ? idleRounds + 1 : 0;
    if ((stagesLeft > 0 || pointsOnly) && idleRounds > Tuning.PATIENCE) {
      return Outcome.REACHED;
    }
    if (!current.offers(candidates)) {
      renew(candidates);
      return Outcome.PAUSED;
    }
    return settled ? Outcome.REACHED : Outcome.PAUSED;
  }

  /** A high μ joins points that the data can part, and a λ above the usual one widens them. */
  private boolean needsField() {
    SparsityWeight weights = objective.weights();
    return (stagesLeft == 0 || sparsity() < weights.resolving())
        && !isSmoothed()
        && new Dimension(objective.problem(), held())
            .needsField(SparsityWeight.STAGE * sparsity() / weights.scales().voxelSignal());
  }

  private boolean isSmoothed() {
    return lambda() > 2 * extension * pointLambda();
  }

  /** While the points only walk, a look at the mesh would find nothing new. */
  private BitSet next(WorkingSet current, boolean settled) {
    BitSet near = around(held());
    boolean walking = !current.offers(near);
    BitSet candidates = quiet && walking ? near : candidates(!isLastStage() || walking || !settled);
    quiet = candidates.equals(near);
    return candidates;
  }

  /** Takes some steps, and returns how far from optimal they found the set. */
  private double round(WorkingSet current) {
    int end = Math.min(run.stop.cap(), run.done() + Tuning.POINT_STEPS);
    Penalty penalty = penalty();
    double violation;
    do {
      violation = current.step(penalty);
      run.stepped(Tuning.POINT_STEPS, this::image);
    } while (run.done() < end && !(violation < limit()));
    return violation;
  }

  /** False if no step is left. */
  private boolean countFieldStep() {
    if (run.isSpent()) {
      return false;
    }
    run.stepped(Tuning.FIELD_STEPS * Tuning.POINT_STEPS, this::image);
    return true;
  }

  /** The voxels around the points that there are, and around those that would gain. */
  private BitSet candidates(boolean coarse) {
    BitSet voxels = around(held());
    for (int voxel :
        search(coarse).peaks(residual(), objective.weights().mu(sparsity() + limit()))) {
      objective.mesh().addAround(voxel, NEIGHBOURS, voxels);
    }
    return voxels;
  }

  private Search search(boolean coarse) {
    return searches.computeIfAbsent(coarse, key -> new Search(objective.problem(), coarse));
  }

  /** Whether iron fills space. The penalties then shrink no source by as much as the noise. */
  public boolean hasField() {
    return field != null && !field.standsForPoints();
  }

  public FieldCosts fieldCosts() {
    return field == null ? FieldCosts.NONE : field.costs();
  }

  private Map<Integer, double[]> held() {
    return set == null ? new HashMap<>() : set.held();
  }

  private BitSet around(Map<Integer, double[]> held) {
    BitSet voxels = new BitSet();
    held.keySet().forEach(voxel -> objective.mesh().addAround(voxel, NEIGHBOURS, voxels));
    return voxels;
  }

  /** The image so far. */
  public Planes image() {
    if (field != null) {
      return field.image();
    }
    return set == null ? Planes.zeros(objective.mesh()) : set.image();
  }

  /** Aρ − d. The next step may overwrite it. */
  public Planes residual() {
    if (field != null) {
      return field.residual();
    }
    return set == null ? objective.problem().data().times(-1) : set.residual();
  }

  /**
   * How many clusters of points the image has, or 1 for a field; each leaves a residual of about μ.
   */
  public int pieces() {
    if (field != null) {
      return 1;
    }
    return set == null ? 0 : set.pieces();
  }

  public Solution solution() {
    return new Solution(
        image(),
        lambda(),
        objective.weights().sparsity(),
        run.done(),
        isLastStage() && outcome == Outcome.REACHED
            ? StopReason.CONVERGED
            : StopReason.ITERATION_CAP);
  }
}
