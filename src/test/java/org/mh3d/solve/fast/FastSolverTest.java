package org.mh3d.solve.fast;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import java.util.Arrays;
import java.util.OptionalDouble;
import java.util.SplittableRandom;
import java.util.stream.IntStream;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import org.mh3d.base.Planes;
import org.mh3d.base.Shape;
import org.mh3d.base.math.Matrices;
import org.mh3d.base.math.NonNegativeQuadratic;
import org.mh3d.operator.LinearOperator;
import org.mh3d.operator.Operators;
import org.mh3d.solve.Blurs;
import org.mh3d.solve.Monitor;
import org.mh3d.solve.Objective;
import org.mh3d.solve.Solution;
import org.mh3d.solve.StopReason;
import org.mh3d.solve.StopRule;

/** The default solver against others that share nothing with it but the objective. */
class FastSolverTest {
  private static final double LAMBDA = 1e-4;

  private static Objective objective(Planes truth, double lengths, long seed) {
    LinearOperator blur = Blurs.blur(truth.shape(), 1);
    Planes data = blur.forward(truth).plus(1, Operators.random(truth.shape(), seed));
    return Objective.of(Blurs.problem(blur, data, lengths), 4, OptionalDouble.of(6));
  }

  private static FastSolver solved(Objective objective) {
    FastSolver solver = new FastSolver(objective);
    Solution solution =
        solver.solve(OptionalDouble.of(LAMBDA), new StopRule(20_000, 0.005), Monitor.NONE);
    assertThat(solution.stopReason()).isEqualTo(StopReason.CONVERGED);
    return solver;
  }

  /** The second derivatives of the objective's smooth part. */
  private static double[][] curvature(Objective objective) {
    int[] all = IntStream.range(0, (int) objective.mesh().voxels()).toArray();
    double[][] rows = new double[all.length][];
    for (int voxel : all) {
      rows[voxel] = objective.problem().gram().row(voxel, all);
      objective
          .smoothness(objective.mesh())
          .addRow(rows[voxel], LAMBDA * objective.weights().scales().squaredNorm(), voxel, all);
    }
    return rows;
  }

  private static Planes image(Shape shape, double[] values) {
    Planes image = Planes.zeros(shape);
    IntStream.range(0, values.length).forEach(voxel -> image.add(voxel, values[voxel]));
    return image;
  }

  @Property(tries = 6, seed = "3")
  void pointsAreThoseOfCoordinateDescent(@ForAll long seed) {
    SplittableRandom random = new SplittableRandom(seed);
    Planes truth = Planes.zeros(new Shape(9, 8, 7));
    for (int source = 0; source < 3; source++) {
      truth.add(
          random.nextInt((int) truth.shape().voxels()), 10 * Math.pow(100, random.nextDouble()));
    }
    Objective objective = objective(truth, 3, seed);
    FastSolver solver = solved(objective);
    double[][] curvature = curvature(objective);
    Planes pull = objective.problem().model().adjoint(objective.problem().data());
    double[] x = new double[curvature.length];
    for (int step = 0; step < 300 * x.length; step++) {
      int i = step % x.length;
      double slope =
          Matrices.dot(curvature[i], x, x.length) - pull.get(i) + objective.weights().mu();
      x[i] = Math.max(0, x[i] - slope / curvature[i][i]);
    }
    assertThat(Operators.relativeError(solver.image(), image(truth.shape(), x))).isLessThan(1e-3);
  }

  @Property(tries = 50, seed = "5")
  void theActiveSetsMeetTheOptimalityConditions(@ForAll long seed) {
    SplittableRandom random = new SplittableRandom(seed);
    int size = 1 + random.nextInt(30);
    double[][] columns = new double[size][];
    Arrays.setAll(columns, i -> random.doubles(size + 2, -0.3, 1).toArray());
    NonNegativeQuadratic quadratic =
        new NonNegativeQuadratic(
            i -> Matrices.times(columns, columns[i]), random.doubles(size).toArray());
    for (int again = 0; again < 3; again++) {
      double[] q = random.doubles(size, -1, 2).toArray();
      double[] x = quadratic.minimum(q);
      double[] slopes = quadratic.times(x);
      for (int i = 0; i < size; i++) {
        assertThat(Math.min(x[i], slopes[i] - q[i])).isCloseTo(0, within(1e-8));
      }
    }
  }
}
