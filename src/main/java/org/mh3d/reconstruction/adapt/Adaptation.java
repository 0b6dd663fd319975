package org.mh3d.reconstruction.adapt;

import java.util.EnumSet;
import java.util.List;
import java.util.Optional;
import java.util.OptionalDouble;
import java.util.Set;
import java.util.stream.IntStream;
import org.mh3d.base.Planes;
import org.mh3d.reconstruction.Corrections;
import org.mh3d.reconstruction.Fit;
import org.mh3d.reconstruction.Settings;
import org.mh3d.reconstruction.Uncertainty;
import org.mh3d.reconstruction.adapt.Parameter.Kind;
import org.mh3d.reconstruction.forward.PortraitModel;
import org.mh3d.reconstruction.forward.WhitenedPortraits;
import org.mh3d.solve.Monitor;
import org.mh3d.solve.Objective;
import org.mh3d.solve.Problem;
import org.mh3d.solve.Solution;
import org.mh3d.solve.SolverKind;
import org.mh3d.solve.StopReason;
import org.mh3d.solve.StopRule;
import org.mh3d.solve.fast.FastSolver;

/**
 * Fits the clock, the drive and the tracer's state to a scan. The calibration is tried first, and
 * stands unless the scan contradicts it.
 */
public final class Adaptation {
  /** Points have settled by now; an organ is judged before it has, since that takes long. */
  private static final int FIRST_LOOK = 150;

  /** A delay that the clock has missed shows as one of these. */
  private static final Set<Kind> TELLTALE =
      EnumSet.of(Kind.SLOWING, Kind.STRENGTH, Kind.TILT, Kind.AXIS);

  /** A rough fit finds the sources down to this many times under the brightest. */
  private static final double ROUGH_RANGE = 10;

  private static final StopRule ROUGH = new StopRule(60, 0.2);

  private final Settings settings;
  private final StopRule stop;
  private final Monitor monitor;

  /** Repeats the solver's last report, so that a long look at the states can be cancelled. */
  private Runnable pulse = () -> {};

  public Adaptation(Settings settings, Monitor monitor) {
    this.settings = settings;
    this.monitor =
        (fraction, image) -> {
          pulse = () -> monitor.stepped(fraction, image);
          pulse.run();
        };
    stop =
        Fit.stop(
            settings.solver() == SolverKind.FAST ? settings : Settings.DEFAULT,
            FastSolver.USUAL_CAP);
  }

  public Fit of(PortraitModel model) {
    WhitenedPortraits inPhase = model.inPhase();
    Objective plain = objective(inPhase.problem(model.psfs()));
    boolean mapped = !model.fields().drives().isEmpty();
    boolean local =
        !model.operator().isSampled() && (settings.solver() == SolverKind.FAST || mapped);
    WhitenedPortraits both = local || settings.adapt() ? inPhase.withQuadrature() : inPhase;
    Clock clock =
        settings.adapt() && both.hasQuadrature()
            ? Clock.of(plain, both.data(), model.portraits().channels())
            : Clock.SAME;
    if (clock.equals(Clock.SAME)) {
      if (!local) {
        return new Fit(model, plain, Optional.empty(), Corrections.NONE, List.of(), List.of(), 0);
      }
      return (mapped ? Optional.<Fit>empty() : calibrated(model, plain, both))
          .orElseGet(() -> fitted(model, both, clock));
    }
    if (!local) {
      return Fit.plain(turned(model, clock), settings, clock.corrections());
    }
    Clock best = clock.reversed() ? bestOf(clock.withUprightRivals(), model) : clock;
    PortraitModel turned = turned(model, best);
    return fitted(turned, turned.inPhase().withQuadrature(), best);
  }

  private static PortraitModel turned(PortraitModel model, Clock clock) {
    return model.with(clock.undone(model.portraits()), model.psfs());
  }

  /** That with which a rough fit of the brightest sources and their states leaves least. */
  private Clock bestOf(List<Clock> clocks, PortraitModel model) {
    double[] misfits = new double[clocks.size()];
    for (int c = 0; c < misfits.length; c++) {
      PortraitModel turned = turned(model, clocks.get(c));
      StateFit states = states(turned, turned.inPhase().withQuadrature(), clocks.get(c));
      Objective all = objective(states.problem());
      Objective rough =
          all.withSparsity(
              OptionalDouble.of(
                  Math.max(all.weights().sparsity(), all.weights().steepest() / ROUGH_RANGE)));
      Solution solution =
          rough.minimise(new FastSolver(rough, states), OptionalDouble.empty(), ROUGH, monitor);
      misfits[c] = states.residual(solution).norm();
    }
    return clocks.get(Sites.best(IntStream.range(0, misfits.length).toArray(), c -> -misfits[c]));
  }

  private Objective objective(Problem problem) {
    return Objective.of(problem, settings.alpha(), OptionalDouble.empty());
  }

  /** The fit with the calibration's state everywhere, unless the scan demands another. */
  private Optional<Fit> calibrated(PortraitModel model, Objective plain, WhitenedPortraits both) {
    FastSolver solver = settings.adapt() ? FastSolver.wary(plain) : new FastSolver(plain);
    StateFit judge =
        new StateFit(model, new States(model, both, TELLTALE, 0, false, () -> pulse.run()));
    Solution solution;
    Planes residual;
    boolean last;
    int done = 0;
    do {
      int steps = settings.adapt() && done < FIRST_LOOK ? FIRST_LOOK : stop.cap();
      StopRule leg = new StopRule(Math.min(steps, stop.cap()) - done, stop.tolerance());
      solution = plain.minimise(solver, OptionalDouble.empty(), leg, monitor).after(done);
      done = solution.iterations();
      last = solution.stopReason() != StopReason.ITERATION_CAP || done >= stop.cap();
      residual = judge.residual(solution);
      if (judge.objectsTo(solution, residual, last)
          && settings.adapt()
          && (last || done >= FIRST_LOOK || judge.isSure())) {
        return Optional.empty();
      }
    } while (!last);
    solver.trust();

    return Optional.of(
        new Fit(
            model,
            plain,
            Optional.of(new Fit.Start(solver, solution)),
            Corrections.NONE,
            sites(model, judge, solution),
            judge.leftovers(residual),
            settings.adapt() ? judge.unexplained() : 0));
  }

  private StateFit states(PortraitModel model, WhitenedPortraits both, Clock clock) {
    Set<Kind> kinds =
        settings.adapt()
            ? EnumSet.range(both.hasQuadrature() ? Kind.DELAY : Kind.SLOWING, Kind.AXIS)
            : TELLTALE;
    return new StateFit(
        model,
        new States(model, both, kinds, clock.delayRad(), settings.adapt(), () -> pulse.run()));
  }

  private Fit fitted(PortraitModel model, WhitenedPortraits both, Clock clock) {
    StateFit states = states(model, both, clock);
    Objective first = objective(states.problem());
    FastSolver solver = new FastSolver(first, states);
    Solution solution = first.minimise(solver, OptionalDouble.empty(), stop, monitor);
    Planes residual = states.residual(solution);
    states.end(solution, residual);

    return new Fit(
        model.with(model.portraits(), states.psfs()),
        new Objective(states.problem(), first.alpha(), first.weights()),
        Optional.of(new Fit.Start(solver, solution)),
        states
            .seen()
            .filter(seen -> settings.adapt())
            .map(seen -> new Reading(model, seen).corrections(clock))
            .orElse(clock.corrections()),
        sites(model, states, solution),
        states.leftovers(residual),
        settings.adapt() ? states.unexplained() : 0);
  }

  private List<Uncertainty.Site> sites(PortraitModel model, StateFit states, Solution solution) {
    return states
        .seen()
        .map(seen -> new Reading(model, seen).sites(solution.image(), settings.adapt()))
        .orElse(List.of());
  }
}
