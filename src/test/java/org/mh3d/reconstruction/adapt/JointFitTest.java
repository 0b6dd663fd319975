package org.mh3d.reconstruction.adapt;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;
import static org.assertj.core.api.Assertions.withinPercentage;

import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;
import java.util.OptionalDouble;
import java.util.Set;
import java.util.SplittableRandom;
import java.util.function.BiFunction;
import java.util.function.Function;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import org.junit.jupiter.api.Test;
import org.mh3d.Lab;
import org.mh3d.base.Grid;
import org.mh3d.base.Planes;
import org.mh3d.base.Progress;
import org.mh3d.base.Volume;
import org.mh3d.calibration.Calibration;
import org.mh3d.operator.Operators;
import org.mh3d.physics.LocalState;
import org.mh3d.physics.ScannerFields;
import org.mh3d.physics.Tracer;
import org.mh3d.physics.simulation.Phantom;
import org.mh3d.physics.simulation.Simulation;
import org.mh3d.portrait.Portraits;
import org.mh3d.reconstruction.Mesh;
import org.mh3d.reconstruction.Mh3d;
import org.mh3d.reconstruction.Prior;
import org.mh3d.reconstruction.Reconstruction;
import org.mh3d.reconstruction.Settings;
import org.mh3d.reconstruction.adapt.Parameter.Kind;
import org.mh3d.reconstruction.forward.PortraitModel;
import org.mh3d.reconstruction.forward.PortraitOperator;
import org.mh3d.reconstruction.forward.ZonedPsfs;
import org.mh3d.solve.Monitor;
import org.mh3d.solve.Objective;
import org.mh3d.solve.Problem;
import org.mh3d.solve.StopRule;
import org.mh3d.solve.fast.FastSolver;

class JointFitTest {
  private static final Simulation SCANNER =
      Lab.SCANNER.tracer(new Tracer(Tracer.ideal(22).cores(), 3));
  private static final Calibration CALIBRATION = Lab.calibrate(SCANNER);
  private static final Phantom ONE = Phantom.point(-16, -14, -7, 200);
  private static final Phantom OTHER = Phantom.point(15, 13, 6, 100);

  private static ParametricModel family(Simulation scanner, Phantom phantom) {
    Portraits portraits = CALIBRATION.correct(Lab.portraits(scanner, phantom).withoutRim());
    Mesh mesh =
        Mesh.of(portraits.scanner(), CALIBRATION.tracer(), portraits.grid(), Settings.DEFAULT);
    PortraitModel model =
        new PortraitModel(
            mesh,
            CALIBRATION,
            portraits,
            new PortraitOperator(
                mesh, portraits, CALIBRATION, Optional.empty(), ScannerFields.IDEAL),
            ScannerFields.IDEAL);
    return new ParametricModel(
        model, model.inPhase(), model.inPhase().withQuadrature(), 0, List.of());
  }

  private static JointFit fitted(ParametricModel family, JointFit.Listener listener) {
    StatedModel model = family.at(family.start(0));
    FastSolver solver = new FastSolver(Objective.of(model.problem(), 4, OptionalDouble.empty()));
    solver.begin(OptionalDouble.empty(), new StopRule(FastSolver.USUAL_CAP, 0.05), Monitor.NONE);
    return new JointFit(model, solver, JointFit.MOST_TRIALS, listener).minimised(true);
  }

  /** With the constant term of one parameter changed. */
  private static State moved(ParametricModel family, State state, int parameter, double by) {
    double[] terms = state.terms().clone();
    terms[family.terms.all.stream().map(Terms.Term::parameter).toList().indexOf(parameter)] += by;
    return new State(terms, state.kept(), state.sites(), state.own());
  }

  @Property(tries = 3, seed = "7")
  void theJacobianIsTheCentralDifferenceOfTheModel(@ForAll long seed) {
    SplittableRandom random = new SplittableRandom(seed);
    ParametricModel family = family(SCANNER, ONE);
    Grid grid = family.mesh().grid();
    Volume image = ONE.render(grid);
    List<Sites.Site> sites = List.of(Sites.Site.of(0, image.values().positive(), image));
    State state = new State(new double[family.prior.length], Set.of(), sites, new double[] {0.2});
    for (int p = 0; p < family.terms.parameters.size(); p++) {
      state =
          moved(
              family,
              state,
              p,
              random.nextDouble(-0.5, 0.5) * family.terms.parameters.get(p).kind().stride);
    }
    StatedModel model = family.at(state);
    Slopes slopes = family.slopes(model, sites);
    for (int p = 0; p < family.terms.parameters.size(); p++) {
      double step = family.terms.parameters.get(p).kind().stride / 10;
      Planes[] sides = new Planes[2];
      for (int side = 0; side < 2; side++) {
        ZonedPsfs psfs = family.at(moved(family, state, p, (2 * side - 1) * step)).psfs();
        sides[side] = family.portraits.operator(psfs).forward(image.values());
      }
      Planes difference = sides[1].plus(-1, sides[0]).times(1 / (2 * step * model.strengths()[0]));
      Planes column =
          family.portraits.operator(slopes.derivatives().get(p)).forward(image.values());
      assertThat(Operators.relativeError(column, difference))
          .as("%s", family.terms.parameters.get(p))
          .isLessThan(0.03);
    }
  }

  @Test
  void theGradientIsTheCentralDifferenceOfTheRefittedMisfit() {
    ParametricModel family = family(SCANNER.unevenDrive(at -> 1.03), ONE.relaxing(3.5));
    Volume image = ONE.render(family.mesh().grid());
    Sites sites = Sites.of(image.values(), family.mesh(), site -> true);
    State state =
        new State(new double[family.prior.length], Set.of(), sites.all(), new double[] {0.05});
    Function<State, Refit> refit =
        own -> {
          StatedModel model = family.at(own);
          Problem problem = model.problem();
          Planes residual = problem.model().forward(image.values()).plus(-1, problem.data());
          return new Refit(model, sites, image.values(), false, residual, true, 0.1, () -> {});
        };
    double[] descent = new Linearisation(refit.apply(state)).descent;
    for (Kind kind : List.of(Kind.DELAY, Kind.SLOWING, Kind.STRENGTH)) {
      int p = family.terms.parameter(kind);
      double step = kind.stride / 20;
      double up = refit.apply(moved(family, state, p, step)).left.norm();
      double down = refit.apply(moved(family, state, p, -step)).left.norm();
      assertThat(descent[p])
          .as("%s", kind)
          .isCloseTo((down * down - up * up) / (4 * step), withinPercentage(15));
    }
  }

  @Test
  void theObjectiveNeverRisesWithinARunOfTheLoop() {
    List<List<Double>> runs = new ArrayList<>();
    fitted(
        family(
            SCANNER.clockDelay(0.01).unevenDrive(at -> 1 + 0.004 * at.x()),
            ONE.relaxing(7).plus(OTHER)),
        new JointFit.Listener() {
          @Override
          public void pulse() {}

          @Override
          public void reached(JointFit fit, boolean start) {
            if (start) {
              runs.add(new ArrayList<>());
            }
            runs.get(runs.size() - 1).add(fit.objective());
          }
        });
    assertThat(runs).anyMatch(run -> run.get(run.size() - 1) < run.get(0) / 2);
    assertThat(runs)
        .allSatisfy(run -> assertThat(run).isSortedAccordingTo(Comparator.reverseOrder()));
  }

  @Test
  void aRelaxationTimeThatAllSourcesShareIsOneParameter() {
    Phantom three = ONE.plus(OTHER).plus(Phantom.point(-14, 16, 9, 150)).relaxing(5);
    ParametricModel family = family(SCANNER, three);
    JointFit fit = fitted(family, () -> {});
    assertThat(fit.posterior().kept).containsExactly(ParameterBlock.ofScan(Kind.SLOWING));
    double slowing = fit.model.state().terms()[family.terms.term(Kind.SLOWING)];
    assertThat(LocalState.relaxationUs(CALIBRATION.tracer(), SCANNER.scanner(), slowing))
        .isCloseTo(5, within(0.2));
  }

  @Test
  void aFaintFrameKeepsTheStateThatAllFramesShowed() {
    Mh3d engine = new Mh3d();
    BiFunction<Double, Prior, Reconstruction> frame =
        (ironUg, shared) ->
            engine.reconstructFrame(
                Lab.portraits(SCANNER, ONE.plus(OTHER).holding(ironUg).relaxing(6)),
                CALIBRATION,
                ScannerFields.IDEAL,
                Settings.DEFAULT,
                shared,
                Progress.NONE);
    Prior ofAll = Prior.ofSeries(frame.apply(200.0, Prior.NONE));
    assertThat(frame.apply(1.5, Prior.NONE).iron().values().sum()).isLessThan(1.25);
    assertThat(frame.apply(1.5, ofAll).iron().values().sum()).isCloseTo(1.5, within(0.2));
  }
}
