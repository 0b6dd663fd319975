package org.mh3d.solve;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;
import static org.assertj.core.api.Assertions.withinPercentage;

import java.util.Arrays;
import java.util.OptionalDouble;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.EnumSource;
import org.junit.jupiter.params.provider.ValueSource;
import org.mh3d.base.CancelledException;
import org.mh3d.base.Planes;
import org.mh3d.base.Shape;
import org.mh3d.base.Vec3;
import org.mh3d.base.parallel.Parallel;
import org.mh3d.operator.LinearOperator;
import org.mh3d.operator.Operators;
import org.mh3d.operator.separable.SparseAcrossPlanes;
import org.mh3d.reconstruction.Debiasing;
import org.mh3d.solve.apgd.ApgdSolver;
import org.mh3d.solve.fast.FastSolver;

class SolverTest {
  private static final Shape MESH = new Shape(18, 17, 6);
  private static final double NOISE = 0.01;
  private static final Vec3 STEPS = Blurs.STEPS;
  private static final StopRule TO_THE_END = new StopRule(1500, 0);

  private static LinearOperator blur() {
    return blur(MESH);
  }

  private static LinearOperator blur(Shape mesh) {
    return Blurs.blur(mesh, 1 / NOISE);
  }

  private static Problem problem(double first, double second) {
    Planes truth = Planes.zeros(MESH);
    truth.set(4, 4, 2, (float) first);
    truth.set(13, 12, 3, (float) second);
    return Blurs.problem(blur(), blur().forward(truth).plus(1, Operators.random(MESH, 5)), 3);
  }

  private static Solution solve(
      Problem problem,
      SolverKind kind,
      OptionalDouble lambda,
      OptionalDouble sparsity,
      StopRule stop) {
    Objective objective = Objective.of(problem, 4, sparsity);
    return objective.minimise(solver(kind, objective), lambda, stop, Monitor.NONE);
  }

  private static Solver solver(SolverKind kind, Objective objective) {
    return kind == SolverKind.APGD ? new ApgdSolver(objective) : new FastSolver(objective);
  }

  private static Solution byDefault(Problem problem, StopRule stop) {
    return solve(problem, SolverKind.FAST, OptionalDouble.empty(), OptionalDouble.empty(), stop);
  }

  /**
   * At the minimum, the slope is zero along the image itself and not negative towards any voxel.
   */
  @ParameterizedTest
  @EnumSource(SolverKind.class)
  void eachSolverReachesTheMinimumOfTheStatedObjective(SolverKind kind) {
    Problem problem = problem(3, 1);
    double lambda = 1e-3;
    Planes image =
        solve(problem, kind, OptionalDouble.of(lambda), OptionalDouble.of(0), TO_THE_END).image();
    double weight =
        lambda * SparsityWeight.of(problem, OptionalDouble.empty()).scales().squaredNorm();
    Planes slopes = blur().adjoint(blur().forward(image).plus(-1, problem.data()));
    assertThat(
            (slopes.dot(image) + weight * SmoothnessTest.form(image, image, STEPS, 4))
                / image.sum())
        .isCloseTo(0, within(0.01 * Math.pow(Math.PI, 0.75) / NOISE));
    for (int voxel = 0; voxel < MESH.voxels(); voxel += 7) {
      Planes one = Planes.zeros(MESH);
      one.data()[voxel / MESH.planeSize()][voxel % MESH.planeSize()] = 1;
      assertThat(image.dot(one)).isNotNegative();
      assertThat(slopes.dot(one) + weight * SmoothnessTest.form(image, one, STEPS, 4))
          .isGreaterThan(-2e-3 / NOISE / NOISE);
    }
  }

  @Test
  void theScalesAreThoseOfTheBlur() {
    Scales scales = Scales.of(blur(), 1);
    Planes top = Planes.zeros(MESH);
    Arrays.stream(top.data()).forEach(plane -> Arrays.fill(plane, 1));
    for (int step = 0; step < 200; step++) {
      top = blur().adjoint(blur().forward(top.times(1 / top.norm())));
    }
    assertThat(scales.squaredNorm()).isBetween(top.norm() / 1.2, top.norm());
    assertThat(scales.voxelSignal())
        .isCloseTo(Math.pow(Math.PI, 0.75) / NOISE, withinPercentage(15));
  }

  @Test
  void thePapersSolverShrinksASourceByTheL1WeightAndDebiasingUndoesThat() {
    Problem problem = problem(0.5, 0);
    OptionalDouble sparsity = OptionalDouble.of(20);
    double shrinkage = 20 * NOISE / Math.pow(Math.PI, 0.75);
    assertThat(
            solve(problem, SolverKind.APGD, OptionalDouble.of(0), sparsity, TO_THE_END)
                .image()
                .sum())
        .isCloseTo(0.5 - shrinkage, within(0.015));
    FastSolver fast = new FastSolver(Objective.of(problem, 4, sparsity));
    fast.solve(OptionalDouble.of(0), new StopRule(200, 0), Monitor.NONE);
    assertThat(Debiasing.of(fast).solution().image().sum()).isCloseTo(0.5, within(0.03));
  }

  @ParameterizedTest
  @ValueSource(ints = {1, 2, 7, 61, 130})
  void toleranceZeroRunsExactlyToTheCap(int cap) {
    Solution solution = byDefault(problem(3, 1), new StopRule(cap, 0));
    assertThat(solution.iterations()).isEqualTo(cap);
    assertThat(solution.stopReason()).isEqualTo(StopReason.ITERATION_CAP);
  }

  @Test
  void theChosenWeightsGivenBackRepeatTheResultOnAnyNumberOfThreads() {
    StopRule stop = new StopRule(1000, 0.05);
    Solution chosen = Parallel.withThreads(1, () -> byDefault(problem(3, 1), stop));
    Solution again =
        Parallel.withThreads(
            3,
            () ->
                solve(
                    problem(3, 1),
                    SolverKind.FAST,
                    OptionalDouble.of(chosen.lambda()),
                    OptionalDouble.of(chosen.sparsity()),
                    stop));
    assertThat(chosen.stopReason()).isEqualTo(StopReason.CONVERGED);
    assertThat(chosen.image().sum()).isCloseTo(4, withinPercentage(2));
    assertThat(again.image().flat()).isEqualTo(chosen.image().flat());
  }

  @Test
  void noiseAloneGivesAnEmptyImage() {
    Solution solution = byDefault(problem(0, 0), TO_THE_END);
    assertThat(solution.stopReason()).isEqualTo(StopReason.NO_SIGNAL);
    assertThat(solution.image().norm()).isZero();
  }

  @ParameterizedTest
  @EnumSource(SolverKind.class)
  void aMonitorStopsASolverAtOnce(SolverKind kind) {
    int[] steps = {0};
    Solver solver = solver(kind, Objective.of(problem(3, 1), 4, OptionalDouble.empty()));
    assertThatThrownBy(
            () ->
                solver.solve(
                    OptionalDouble.of(0),
                    TO_THE_END,
                    (fraction, image) -> {
                      assertThat(image.get().shape()).isEqualTo(MESH);
                      if (++steps[0] == 3) {
                        throw new CancelledException("Esc");
                      }
                    }))
        .isInstanceOf(CancelledException.class);
    assertThat(steps[0]).isEqualTo(3);
  }

  /** The paper's steps, written out, with the stencil of the smoothness term on every plane. */
  private static Planes plainSteps(Problem problem, double lambda, double sparsity, int steps) {
    Objective objective = Objective.of(problem, 4, OptionalDouble.of(sparsity));
    SparsityWeight weights = objective.weights();
    Smoothness smoothness = objective.smoothness(objective.mesh());
    double squaredNorm = weights.scales().squaredNorm();
    double step = 1 / (squaredNorm * (1.2 + lambda * smoothness.norm()));
    LinearOperator model = problem.model();
    Planes image = Planes.zeros(model.domain());
    Planes ahead = image;
    double pace = 1;
    for (int done = 0; done < steps; done++) {
      Planes gradient = model.adjoint(model.forward(ahead).plus(-1, problem.data()));
      for (int z = 0; z < gradient.data().length; z++) {
        smoothness.addTo(gradient.data()[z], lambda * squaredNorm, ahead.data(), z);
      }
      Planes reached = ahead.plus(-step, gradient);
      for (float[] plane : reached.data()) {
        for (int i = 0; i < plane.length; i++) {
          plane[i] = (float) Math.max(0, plane[i] - step * weights.mu());
        }
      }
      double nextPace = (1 + Math.sqrt(1 + 4 * pace * pace)) / 2;
      ahead = reached.plus((pace - 1) / nextPace, reached.plus(-1, image));
      image = reached;
      pace = nextPace;
    }
    return image;
  }

  @ParameterizedTest
  @CsvSource({"0, true", "1e-3, false", "1e-3, true", "0.1, false", "0.1, true"})
  void thePapersSolverTakesItsPlainStepsWhilePlanesEmpty(double lambda, boolean banded) {
    Shape tall = new Shape(9, 8, 41);
    Planes truth = Planes.zeros(tall);
    truth.set(3, 4, 1, 2);
    truth.set(5, 2, 27, 1);
    double[][] pairs = new double[tall.nz()][tall.nz()];
    for (int z = 1; z < tall.nz(); z++) {
      Arrays.fill(pairs[z], z - 1, z + 1, 0.5);
    }
    LinearOperator blur =
        banded ? blur(tall).after(new SparseAcrossPlanes(pairs, tall, 1)) : blur(tall);
    Problem problem = Blurs.problem(blur, blur.forward(truth), 3);
    Planes image =
        solve(
                problem,
                SolverKind.APGD,
                OptionalDouble.of(lambda),
                OptionalDouble.of(6),
                new StopRule(80, 0))
            .image();
    assertThat(image.data()[20]).containsOnly(0);
    assertThat(Operators.relativeError(image, plainSteps(problem, lambda, 6, 80))).isLessThan(1e-4);
  }

  @Test
  void aVeryLargeLambdaWidensSourcesToTheMinimum() {
    Shape roomy = new Shape(32, 32, 32);
    Planes truth = Planes.zeros(roomy);
    truth.set(15, 16, 14, 300);
    LinearOperator blur = blur(roomy);
    Problem problem = Blurs.problem(blur, blur.forward(truth), 3);
    OptionalDouble lambda = OptionalDouble.of(3);
    OptionalDouble sparsity = OptionalDouble.of(0);
    Planes found =
        solve(problem, SolverKind.FAST, lambda, sparsity, new StopRule(1000, 0.05)).image();
    assertThat(Operators.relativeError(found, plainSteps(problem, 3, 0, 600))).isLessThan(0.02);
  }

  @Test
  void pointsThatALargeLambdaSpreadsReachTheMinimumAndGatherAgain() {
    Shape roomy = new Shape(32, 32, 32);
    Planes truth = Planes.zeros(roomy);
    truth.set(15, 16, 14, 3000);
    LinearOperator blur = blur(roomy);
    Problem problem = Blurs.problem(blur, blur.forward(truth), 3);
    Objective objective = Objective.of(problem, 4, OptionalDouble.of(6));
    StopRule stop = new StopRule(1000, 0.05);
    FastSolver solver = new FastSolver(objective);

    Planes wide = solver.solve(OptionalDouble.of(3), stop, Monitor.NONE).image();
    Planes sharp = solver.solve(OptionalDouble.empty(), stop, Monitor.NONE).image();

    assertThat(wide.positive()).hasSizeGreaterThan(1000);
    assertThat(Operators.relativeError(wide, plainSteps(problem, 3, 6, 600))).isLessThan(0.02);
    assertThat(sharp.positive()).hasSizeLessThan(100);
    assertThat(sharp.sum()).isCloseTo(3000, withinPercentage(2));
  }
}
