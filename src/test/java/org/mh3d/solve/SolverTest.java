package org.mh3d.solve;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;
import static org.assertj.core.api.Assertions.withinPercentage;

import java.util.Arrays;
import java.util.Optional;
import java.util.OptionalDouble;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;
import org.junit.jupiter.params.provider.ValueSource;
import org.mh3d.base.CancelledException;
import org.mh3d.base.Parallel;
import org.mh3d.base.Planes;
import org.mh3d.base.Shape;
import org.mh3d.base.Vec3;

class SolverTest {
  private static final Shape MESH = new Shape(18, 17, 6);
  private static final double NOISE = 0.01;
  private static final Vec3 STEPS = new Vec3(1, 1, 1);
  private static final StopRule TO_THE_END = new StopRule(1500, 0);

  /** A Gaussian blur. With a length of three steps, T is the plain second difference. */
  private static LinearOperator blur() {
    return Separable.of(
        axis -> {
          double[][] rows = new double[MESH.size(axis)][MESH.size(axis)];
          for (int r = 0; r < rows.length; r++) {
            int row = r;
            Arrays.setAll(rows[r], c -> Math.exp(-(c - row) * (c - row) / 2.0));
          }
          return rows;
        },
        1);
  }

  private static Problem problem(double first, double second) {
    Planes truth = Planes.zeros(MESH);
    truth.set(4, 4, 2, (float) first);
    truth.set(13, 12, 3, (float) second);
    return new Problem(
        blur(),
        blur().forward(truth).plus(NOISE, Operators.random(MESH, 5)),
        NOISE,
        STEPS,
        STEPS.times(3));
  }

  private static Solution solve(
      Problem problem,
      SolverKind kind,
      OptionalDouble lambda,
      OptionalDouble sparsity,
      StopRule stop) {
    return new Solver(problem, 4, sparsity)
        .solve(kind, lambda, stop, Optional.empty(), Monitor.NONE);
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
    double weight = lambda * Scales.of(Level.coarse(problem, 4)).squaredNorm();
    Planes slopes = blur().adjoint(blur().forward(image).plus(-1, problem.data()));
    assertThat(
            (slopes.dot(image) + weight * SmoothnessTest.form(image, image, STEPS, 4))
                / image.sum())
        .isCloseTo(0, within(0.01 * NOISE * Math.pow(Math.PI, 0.75)));
    for (int voxel = 0; voxel < MESH.voxels(); voxel += 7) {
      Planes one = Planes.zeros(MESH);
      one.data()[voxel / MESH.planeSize()][voxel % MESH.planeSize()] = 1;
      assertThat(image.dot(one)).isNotNegative();
      assertThat(slopes.dot(one) + weight * SmoothnessTest.form(image, one, STEPS, 4))
          .isGreaterThan(-2e-3);
    }
  }

  @Test
  void theScalesAreThoseOfTheBlur() {
    Scales scales = Scales.of(Level.mesh(problem(1, 1), 4));
    Planes top = Planes.zeros(MESH);
    Arrays.stream(top.data()).forEach(plane -> Arrays.fill(plane, 1));
    for (int step = 0; step < 200; step++) {
      top = blur().adjoint(blur().forward(top.times(1 / top.norm())));
    }
    assertThat(scales.squaredNorm()).isBetween(top.norm() / 1.2, top.norm());
    assertThat(scales.voxelSignal()).isCloseTo(Math.pow(Math.PI, 0.75), withinPercentage(15));
  }

  @Test
  void thePapersSolverShrinksASourceByTheL1WeightAndTheFastOneLiftsThat() {
    Problem problem = problem(0.5, 0);
    OptionalDouble sparsity = OptionalDouble.of(20);
    double shrinkage = 20 * NOISE / Math.pow(Math.PI, 0.75);
    assertThat(
            solve(problem, SolverKind.APGD, OptionalDouble.of(0), sparsity, TO_THE_END)
                .image()
                .sum())
        .isCloseTo(0.5 - shrinkage, within(0.015));
    assertThat(
            solve(problem, SolverKind.FAST, OptionalDouble.of(0), sparsity, new StopRule(200, 0))
                .image()
                .sum())
        .isCloseTo(0.5, within(0.03));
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
    Solver solver = new Solver(problem(3, 1), 4, OptionalDouble.empty());
    assertThatThrownBy(
            () ->
                solver.solve(
                    kind,
                    OptionalDouble.of(0),
                    TO_THE_END,
                    Optional.empty(),
                    (fraction, image) -> {
                      assertThat(image.get().shape()).isEqualTo(MESH);
                      if (++steps[0] == 3) {
                        throw new CancelledException("Esc");
                      }
                    }))
        .isInstanceOf(CancelledException.class);
    assertThat(steps[0]).isEqualTo(3);
  }
}
