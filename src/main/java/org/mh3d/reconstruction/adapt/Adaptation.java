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
            ? proposed(recorded, timed)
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

  /** A hollow in even iron looks like reversed iron to the search's filters, but not to a fit. */
  private Clock proposed(PortraitModel recorded, Timed before) {
    Clock found =
        Clock.of(before.plain.get(), before.both.get().data(), before.model.portraits().channels());
    return found.reversed()
        ? leaving(
            List.of(found, new Clock(found.delayRad(), false)),
            clock -> sketched(new Start(timed(recorded, clock.after(before.clock)), 0), before))
        : found;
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

    List<Start> starts = new ArrayList<>(List.of(late));
    double fastest =
        -LocalState.slowness(recorded.calibration().tracer(), recorded.portraits().scanner());
    Arrays.stream(HiddenSource.SLOWINGS)
        .filter(
            slowing -> slowing >= fastest && (found.reversed() || slowing * found.delayRad() > 0))
        .forEach(slowing -> starts.add(new Start(before, slowing)));
    Start best = leaving(starts, start -> sketched(start, late.timed));
    if (!best.equals(late) || !found.reversed()) {
      return best;
    }
    return leaving(
        found.withUprightRivals().stream()
            .map(clock -> new Start(timed(recorded, clock.after(before.clock)), 0))
            .toList(),
        start -> begun(start, rough(late.timed)).minimised(true));
  }

  private static Optional<SparsityWeight> rough(Timed timed) {
    return Optional.of(timed.plain.get().weights().rough());
  }

  /** A few rounds for the brightest sources, with the weights of some portraits. */
  private JointFit sketched(Start start, Timed weighed) {
    JointFit fit = begun(start, rough(weighed));
    fit.descend(JointFit.ROUNDS);
    return fit;
  }

  /** That whose fit leaves least. It is not refitted, since reversed iron would then do as well. */
  private static <T> T leaving(List<T> starts, Function<T, JointFit> fitter) {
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
