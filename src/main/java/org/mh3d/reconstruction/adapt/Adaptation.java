package org.mh3d.reconstruction.adapt;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.List;
import java.util.Optional;
import java.util.OptionalDouble;
import java.util.function.Function;
import java.util.function.Supplier;
import org.mh3d.base.Lazy;
import org.mh3d.physics.LocalState;
import org.mh3d.reconstruction.Corrections;
import org.mh3d.reconstruction.Fit;
import org.mh3d.reconstruction.Settings;
import org.mh3d.reconstruction.forward.PortraitModel;
import org.mh3d.reconstruction.forward.WhitenedPortraits;
import org.mh3d.solve.Monitor;
import org.mh3d.solve.Objective;
import org.mh3d.solve.Problem;
import org.mh3d.solve.SolverKind;
import org.mh3d.solve.SparsityWeight;
import org.mh3d.solve.fast.FastSolver;

/**
 * Self-calibration: fits the clock, the drive and the tracer's state to a scan, with its iron. It
 * starts from the calibration, which stands unless the scan contradicts it.
 */
public final class Adaptation {
  /** A rough fit finds the sources down to this many times under the brightest. */
  private static final double ROUGH_RANGE = 10;

  private final Settings settings;
  private final Corrections shared;
  private final Monitor monitor;

  /** Repeats the solver's last report, so that a long look at the parameters can be cancelled. */
  private Runnable pulse = () -> {};

  /** Takes what was found for all frames together, or none. */
  public Adaptation(Settings settings, Corrections shared, Monitor monitor) {
    this.settings = settings;
    this.shared = shared;
    this.monitor =
        (fraction, image) -> {
          pulse = () -> monitor.stepped(fraction, image);
          pulse.run();
        };
  }

  /** Some portraits with a clock undone, in both forms that least squares may want. */
  private record Timed(
      Clock clock,
      PortraitModel model,
      WhitenedPortraits inPhase,
      Supplier<WhitenedPortraits> both,
      Supplier<Objective> plain) {}

  private Timed timed(PortraitModel recorded, Clock clock) {
    PortraitModel model = recorded.with(clock.undone(recorded.portraits()), recorded.psfs());
    WhitenedPortraits inPhase = model.inPhase();
    return new Timed(
        clock,
        model,
        inPhase,
        Lazy.of(inPhase::withQuadrature),
        Lazy.of(() -> objective(inPhase.problem(model.psfs()))));
  }

  private Objective objective(Problem problem) {
    return Objective.of(problem, settings.alpha(), OptionalDouble.empty());
  }

  public Fit of(PortraitModel recorded) {
    Timed timed = timed(recorded, new Clock(shared.delayRad(), shared.reversed()));
    Clock found =
        settings.adapt() && timed.both.get().hasQuadrature()
            ? Clock.of(
                timed.plain.get(), timed.both.get().data(), timed.model.portraits().channels())
            : Clock.SAME;
    boolean joint =
        !recorded.operator().isSampled()
            && (settings.solver() == SolverKind.FAST || !recorded.fields().drives().isEmpty());
    if (!joint) {
      Timed late = found.equals(Clock.SAME) ? timed : timed(recorded, found.after(timed.clock));
      return Fit.plain(late.model, late.plain.get(), late.clock.corrections());
    }
    Start start =
        found.equals(Clock.SAME) ? new Start(timed, 0) : bestStart(recorded, timed, found);
    JointFit fit = begun(start, Optional.empty()).minimised(settings.adapt());
    return new Reading(fit, settings.adapt()).fit(start.timed.clock);
  }

  /** Portraits, and a slowing for all their iron. */
  private record Start(Timed timed, double slowing) {}

  /**
   * The search for the clock only proposes a start, which must beat its rivals in a rough fit.
   * Tracer that relaxes otherwise can pass for a small delay, or for reversed wiring.
   */
  private Start bestStart(PortraitModel recorded, Timed before, Clock found) {
    Start late = new Start(timed(recorded, found.after(before.clock)), 0);
    if (!found.reversed() && Math.abs(found.delayRad()) > Math.PI / 4) {
      return late;
    }
    SparsityWeight usual = late.timed.plain.get().weights();
    Optional<SparsityWeight> rough =
        Optional.of(usual.with(Math.max(usual.sparsity(), usual.steepest() / ROUGH_RANGE)));
    List<Start> starts = new ArrayList<>(List.of(late));
    double fastest =
        -LocalState.slowness(recorded.calibration().tracer(), recorded.portraits().scanner());
    Arrays.stream(HiddenSource.SLOWINGS)
        .filter(
            slowing -> slowing >= fastest && (found.reversed() || slowing * found.delayRad() > 0))
        .forEach(slowing -> starts.add(new Start(before, slowing)));
    Start best =
        leaving(
            starts,
            start -> {
              JointFit fit = begun(start, rough);
              fit.descend(JointFit.ROUNDS);
              return fit;
            });
    if (!best.equals(late) || !found.reversed()) {
      return best;
    }
    return leaving(
        found.withUprightRivals().stream()
            .map(clock -> new Start(timed(recorded, clock.after(before.clock)), 0))
            .toList(),
        start -> begun(start, rough).minimised(true));
  }

  /** That whose fit leaves least. It is not refitted, since reversed iron would then do as well. */
  private static Start leaving(List<Start> starts, Function<Start, JointFit> fitter) {
    if (starts.size() == 1) {
      return starts.get(0);
    }
    List<Double> misfits =
        starts.stream().map(start -> fitter.apply(start).residual().norm()).toList();
    return starts.get(misfits.indexOf(Collections.min(misfits)));
  }

  /** With the usual weights, or with these. */
  private JointFit begun(Start start, Optional<SparsityWeight> weights) {
    Timed timed = start.timed;
    ParametricModel family =
        new ParametricModel(
            timed.model, timed.inPhase, timed.both.get(), timed.clock.delayRad(), shared.terms());
    StatedModel model = family.at(family.start(start.slowing));
    boolean plain =
        model.psfs().equals(timed.model.psfs().within(model.psfs().zones()))
            && family.seenBy(model.psfs()).equals(timed.inPhase);
    FastSolver solver =
        new FastSolver(
            weights
                .map(own -> new Objective(model.problem(), settings.alpha(), own))
                .orElseGet(() -> plain ? timed.plain.get() : objective(model.problem())));
    Fit.begin(solver, settings, monitor);
    return new JointFit(
        model,
        solver,
        weights.isPresent() ? JointFit.ROUNDS : JointFit.MOST_TRIALS,
        () -> pulse.run());
  }
}
