package org.mh3d.reconstruction.adapt;

import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.DoubleFunction;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;
import org.mh3d.base.Planes;
import org.mh3d.base.math.LevenbergMarquardt;
import org.mh3d.base.math.Significance;
import org.mh3d.reconstruction.GoodnessOfFit;
import org.mh3d.reconstruction.Mesh;
import org.mh3d.reconstruction.Uncertainty;
import org.mh3d.reconstruction.forward.ExcessResidual;
import org.mh3d.solve.Problem;
import org.mh3d.solve.SparsityWeight;
import org.mh3d.solve.fast.FastSolver;
import org.mh3d.solve.fast.FieldCosts;

/**
 * Minimises, over the iron ρ and the scan's parameters θ together,
 *
 * <pre>F = ½‖A(θ)·ρ − d‖² + Σ min(μ·m, μ²/2) + ½(μ/6)²·(‖θ/σ‖² + 16n),</pre>
 *
 * where m is the signal of each source, and n counts those with a state of their own, whose σ is
 * its whole range. The solver's convex problem says where the sources are, and a {@link Refit}
 * frees their iron from its penalties. So the L1 term is capped: a source pays for being there, and
 * not for its size. Iron that fills space pays the solver's own penalty in its place.
 *
 * <p>An instance is one θ with its solver. {@link LevenbergMarquardt} moves θ, and the solver
 * follows from the last image. The weights change, and needless blocks are dropped, only between
 * its runs.
 */
final class JointFit implements LevenbergMarquardt.Iterate<JointFit> {
  /** A step is judged after so many of the solver's rounds, before its errors raise artefacts. */
  static final int ROUNDS = 3;

  /** The most states that a fit tries; ten are usual. A wrong model could go on for minutes. */
  static final int MOST_TRIALS = 24;

  /**
   * A state that leaves a gross misfit as it was counts as so many, so a hopeless fit ends soon.
   */
  private static final int STALLED_TRIALS = 6;

  /** What a fit's caller hears of it. */
  interface Listener {
    /** Between long steps; it throws if the work is cancelled. */
    void pulse();

    /** Each iterate of a run of the loop: its start, and what each kept step reached. */
    default void reached(JointFit fit, boolean start) {}
  }

  final StatedModel model;
  final FastSolver solver;
  private final Listener listener;

  /** Shared by all iterates of one fit. */
  private final AtomicInteger trialsLeft;

  /** For the solver's present image. */
  private @Nullable Posterior posterior;

  private @Nullable Refit refit;

  /** Whether the step that led here left most of a gross misfit, which then has another cause. */
  private boolean stalled;

  JointFit(StatedModel model, FastSolver solver, int mostTrials, Listener listener) {
    this(model, solver, new AtomicInteger(mostTrials), listener);
  }

  private JointFit(
      StatedModel model, FastSolver solver, AtomicInteger trialsLeft, Listener listener) {
    this.trialsLeft = trialsLeft;
    this.model = model;
    this.solver = solver;
    this.listener = listener;
  }

  /**
   * Goes through the solver's stages. The parameters are looked at wherever the residual is more
   * than noise and μ explain, and once at the end, or for a field after each draft.
   *
   * @param free if not, the parameters are only judged, though a mapped drive is followed
   */
  JointFit minimised(boolean free) {
    JointFit fit = this;
    do {
      int rounds = ROUNDS;

      boolean pruned = false;
      fit.stalled = false;
      do {
        fit.descend(rounds);
        JointFit next = fit.looked(free);

        // Once a stage, since blocks at the edge of significance could come and go for ever.
        if (!pruned && next.posterior != null && next.mayMove() && !next.solver.isUnderWay()) {
          pruned = true;
          next = next.withoutNeedlessBlocks();
        }
        if (next.hasOutdated(fit)) {
          next.solver.draftAgain();
          pruned = false;
        }

        if (next.solver.isLastStage() && next.isGross() && (rounds > ROUNDS || next.stalled)) {
          return next;
        }
        // While looks change nothing, they become rarer.
        rounds = Math.min(FastSolver.USUAL_CAP, rounds * (next.equals(fit) ? 4 : 2));
        fit = next;
      } while (fit.solver.isUnderWay());
    } while (fit.solver.nextStage());
    return fit;
  }

  private JointFit looked(boolean free) {
    JointFit fit = isDue() ? inMappedDrive() : this;
    return free && fit.mayMove() && fit.isDue() ? fit.refined() : fit;
  }

  /** A field bends to its model's error, and its μ and its points with it. That fades slowly. */
  private boolean hasOutdated(JointFit earlier) {
    FieldCosts costs = earlier.solver.fieldCosts();
    return earlier.solver.hasField()
        && trialsLeft.get() >= 0
        && earlier.objective() - objective() > costs.lastGain() + costs.freedom() / 2;
  }

  private boolean mayMove() {
    return solver.pieces() > 0 && !stalled && trialsLeft.get() > 0;
  }

  void descend(int rounds) {
    if (solver.isUnderWay()) {
      posterior = null;
      refit = null;
      solver.descend(rounds);
    }
  }

  Planes residual() {
    return withQuadrature(solver.residual());
  }

  /** A residual in both parts of the data, of which the solver may see only the first. */
  Planes withQuadrature(Planes own) {
    Planes data = model.family().portraits.data();
    return own.shape().equals(data.shape())
        ? own
        : Planes.stack(List.of(own, data.part(1, 2).times(-1)));
  }

  @Override
  public double objective() {
    double mu = solver.sparsity();
    double unit = solver.objective().weights().scales().voxelSignal();
    double priors =
        (model.family().priorEnergy(model.state())
                + Significance.threshold(1) * model.state().ownSlowings().size())
            * noise()
            * noise();
    if (solver.pieces() == 0 || solver.hasField()) {
      return (Math.pow(residual().norm(), 2) + priors) / 2 + solver.fieldCosts().penalty();
    }
    return (Math.pow(refit().left.norm(), 2) + priors) / 2
        + Arrays.stream(refit().sites.irons())
            .map(iron -> mu * Math.min(unit * iron, mu / 2))
            .sum();
  }

  /** The noise that this stage's μ stands for. */
  private double noise() {
    return Math.max(1, solver.sparsity() / SparsityWeight.ABOVE_NOISE);
  }

  /** What one needless parameter would take off χ². */
  private double dispersion() {
    return Significance.dispersion(noise() * noise(), posterior().local.excess.total());
  }

  /** A field's draft follows a step many times sooner than its last stage would. */
  private boolean isDue() {
    if (solver.hasField()) {
      return !solver.isLastStage();
    }
    return solver.pieces() > 0 && ((solver.isLastStage() && !solver.isUnderWay()) || isSuspect());
  }

  private boolean isSuspect() {
    return Problem.beyondNoise(residual())
        > Math.pow(Significance.DEVIATIONS * solver.sparsity(), 2) * solver.pieces();
  }

  /**
   * The exact minimum of a model that is plainly wrong takes long, and is of no use. A misfit that
   * the refit takes away is only the solver's, and will pass.
   */
  private boolean isGross() {
    return unexplained(residual()) > GoodnessOfFit.GROSS
        && (solver.pieces() == 0 || unexplained(refit().left) > GoodnessOfFit.GROSS / 2);
  }

  /** The share of the signal that a residual holds beyond what noise and μ leave. */
  private double unexplained(Planes residual) {
    return new Remainder(model.family().portraits, solver, residual).unexplained();
  }

  /** For an image that holds iron. */
  Posterior posterior() {
    if (posterior == null) {
      posterior = new Posterior(new Linearisation(refit()), noise() * noise());
    }
    return posterior;
  }

  private Refit refit() {
    if (refit == null) {
      Planes image = solver.image();
      Planes residual = residual();

      Sites sites =
          Sites.of(
              image,
              model.family().mesh(),
              tellsItsState(model.family().portraits.excess(residual)));
      refit =
          new Refit(
              model,
              sites,
              image,
              solver.hasField(),
              residual,
              isSuspect(),
              noise(),
              listener::pulse);
    }
    return refit;
  }

  /**
   * A source may be an artefact if it is weaker than μ, or than half the model's error around it or
   * around a larger one. It is asked of the largest first.
   */
  private Predicate<Sites.Site> tellsItsState(ExcessResidual around) {
    Mesh mesh = model.family().mesh();

    double[] error = {0};
    return site -> {
      double signal = site.iron() * solver.objective().weights().scales().voxelSignal();
      double own = Math.sqrt(Math.max(0, around.within(site.centreMm(), site.signalReachMm(mesh))));
      error[0] = Math.max(error[0], Math.max(own, Uncertainty.NUMERICS * signal));
      return model.family().isMapped() || signal > Math.max(solver.sparsity(), error[0] / 2);
    };
  }

  private JointFit at(State state) {
    listener.pulse();
    StatedModel other = model.family().at(state);
    JointFit fit = new JointFit(other, solver.on(other.problem()), trialsLeft, listener);
    fit.descend(ROUNDS);
    fit.stalled =
        fit.isGross()
            && fit.unexplained(fit.residual())
                > (1 - GoodnessOfFit.GROSS) * unexplained(residual());
    trialsLeft.addAndGet(fit.stalled ? -STALLED_TRIALS : -1);
    return fit;
  }

  private JointFit inMappedDrive() {
    return model.family().isMapped()
            && posterior().local.sites.all().stream().anyMatch(model::lacksDriveAt)
        ? at(posterior().state())
        : this;
  }

  @Override
  public DoubleFunction<LevenbergMarquardt.Step<JointFit>> steps() {
    listener.reached(this, false);
    if (!mayMove()) {
      return damping -> new LevenbergMarquardt.Step<>(0, 0, () -> this);
    }
    Posterior here = posterior();
    Set<ParameterBlock> fitted = here.withDemanded();

    // A step that gains less than the solver leaves undone cannot be judged.
    double chance = Math.max(1, 2 * solver.fieldCosts().lastGain() / dispersion());
    return damping -> {
      LevenbergMarquardt.Step<State> step = here.step(fitted, damping);
      return new LevenbergMarquardt.Step<>(
          step.length(), step.gain() / chance, () -> at(step.taken().get()));
    };
  }

  /** This fit if the data ask for nothing else. */
  private JointFit refined() {
    JointFit fit = descended();
    for (Optional<JointFit> more = fit.withHiddenSource();
        more.isPresent();
        more = fit.withHiddenSource()) {
      fit = more.get().descended();
    }
    return fit;
  }

  private JointFit withoutNeedlessBlocks() {
    Posterior here = posterior();
    Set<ParameterBlock> demanded = here.kept.isEmpty() ? here.kept : here.demanded();
    if (demanded.containsAll(here.kept)) {
      return this;
    }
    JointFit fewer = at(here.step(demanded, 0).taken().get());

    return 2 * (fewer.objective() - objective()) > dispersion() * here.price(here.kept)
        ? this
        : fewer.descended();
  }

  private JointFit descended() {
    listener.reached(this, true);
    return LevenbergMarquardt.minimise(this, MOST_TRIALS);
  }

  /** The search only proposes a start, which F judges. */
  private Optional<JointFit> withHiddenSource() {
    return solver.pieces() == 0 || trialsLeft.get() <= 0
        ? Optional.empty()
        : HiddenSource.in(posterior(), solver.sparsity())
            .map(this::at)
            .filter(fit -> !fit.stalled && fit.objective() < objective());
  }
}
