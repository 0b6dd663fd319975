package org.mh3d.solve.fast;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import java.util.Arrays;
import java.util.OptionalDouble;
import java.util.SplittableRandom;
import java.util.stream.IntStream;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import org.junit.jupiter.api.Test;
import org.mh3d.base.Planes;
import org.mh3d.base.Shape;
import org.mh3d.base.math.Matrices;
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
          Matrices.dot(curvature[i], x, x.length)
              - pull.get(i)
              + objective.weights().mu() * solver.priceShare(i);
      x[i] = Math.max(0, x[i] - slope / curvature[i][i]);
    }
    assertThat(Operators.relativeError(solver.image(), image(truth.shape(), x))).isLessThan(1e-3);
  }

  @Test
  void aRegionWithAPointInItIsThatOfAPrimalDualMethod() {
    Planes truth = Planes.zeros(new Shape(16, 16, 1));
    for (int i = 0; i < 256; i++) {
      truth.add(i, Math.hypot(i % 16 - 7.4, i / 16 - 7.7) < 5 ? 60 : 0);
    }
    truth.set(6, 8, 0, 600);
    Objective objective = objective(truth, 1.5, 2);
    assertThat(Operators.relativeError(solved(objective).image(), primalDual(objective)))
        .isLessThan(5e-3);
  }

  /** Condat and Vũ's steps on points, regions and the edges' multipliers, in a square plane. */
  private static Planes primalDual(Objective objective) {
    double[][] curvature = curvature(objective);
    int size = curvature.length;
    int width = objective.mesh().nx();
    Planes pull = objective.problem().model().adjoint(objective.problem().data());
    Penalty penalty = Penalty.of(objective, objective.weights().mu(), new Discount(), LAMBDA);
    double edge = penalty.mu() * penalty.edgeWeights().x();
    double step = 1 / (2.5 * objective.weights().scales().squaredNorm());
    double[] points = new double[size];
    double[] regions = new double[size];
    double[] both = new double[size];
    double[][] dual = new double[2][size];
    for (int done = 0; done < 20_000; done++) {
      double[] slopes = Matrices.times(curvature, both);
      double[] ahead = new double[size];
      for (int i = 0; i < size; i++) {
        double slope = slopes[i] - pull.get(i);
        points[i] = Math.max(0, points[i] - step * (slope + penalty.mu()));
        if (i % width > 0 && i % width < width - 1 && i >= width && i < size - width) {
          double spread = dual[0][i - 1] - dual[0][i] + dual[1][i - width] - dual[1][i];
          double next = Math.max(0, regions[i] - step * (slope + penalty.regionPrice() + spread));
          ahead[i] = 2 * next - regions[i];
          regions[i] = next;
        }
        both[i] = points[i] + regions[i];
      }
      for (int i = 0; i < size - width; i++) {
        double x = dual[0][i] + (ahead[i + 1] - ahead[i]) / (20 * step);
        double y = dual[1][i] + (ahead[i + width] - ahead[i]) / (20 * step);
        double kept = Math.min(1, edge / Math.hypot(x, y));
        dual[0][i] = kept * x;
        dual[1][i] = kept * y;
      }
    }
    assertThat(Arrays.stream(regions).sum()).isGreaterThan(4000);
    assertThat(Arrays.stream(points).sum()).isGreaterThan(300);
    return image(objective.mesh(), both);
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
