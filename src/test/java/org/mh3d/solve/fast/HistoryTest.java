package org.mh3d.solve.fast;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.withinPercentage;

import java.util.ArrayList;
import java.util.List;
import java.util.SplittableRandom;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.constraints.IntRange;
import org.mh3d.base.Planes;
import org.mh3d.base.Shape;
import org.mh3d.operator.Operators;

class HistoryTest {
  private record Pair(Planes step, Planes turn) {}

  /** The textbook two-loop recursion, on the vectors themselves. */
  private static Planes twoLoops(List<Pair> pairs, double scale, Planes gradient) {
    Planes direction = gradient.times(-1);
    double[] shares = new double[pairs.size()];
    for (int p = pairs.size() - 1; p >= 0; p--) {
      Pair pair = pairs.get(p);
      shares[p] = pair.step.dot(direction) / pair.step.dot(pair.turn);
      direction = direction.plus(-shares[p], pair.turn);
    }
    direction = direction.times(scale);
    for (int p = 0; p < pairs.size(); p++) {
      Pair pair = pairs.get(p);
      direction =
          direction.plus(
              shares[p] - pair.turn.dot(direction) / pair.step.dot(pair.turn), pair.step);
    }
    return direction;
  }

  @Property(tries = 20, seed = "9")
  void theDirectionIsThatOfTheTwoLoopRecursion(
      @ForAll long seed,
      @ForAll @IntRange(min = 1, max = 14) int rows,
      @ForAll @IntRange(min = 1, max = 5) int capacity) {
    Shape shape = new Shape(VectorLayout.ROW, 1, rows);
    History history = new History(new VectorLayout(rows * VectorLayout.ROW), capacity);
    SplittableRandom random = new SplittableRandom(seed);
    List<Pair> pairs = new ArrayList<>();
    double scale = 1;
    Planes gradient = Operators.random(shape, random.nextLong());
    for (int step = 0; step < 9; step++) {
      Planes direction = Planes.zeros(shape);
      double slope = history.direct(gradient.data(), direction.data());
      Planes expected = twoLoops(pairs, scale, gradient);
      assertThat(Operators.relativeError(direction, expected)).isLessThan(1e-3);
      assertThat(slope).isCloseTo(expected.dot(gradient), withinPercentage(0.1));
      double length = random.nextDouble(0.2, 1);
      // One step finds the objective curving down, and must not be kept.
      double curvature = step == 6 ? -1 : random.nextDouble(0.5, 2);
      Planes noise = Operators.random(shape, random.nextLong());
      Planes turn =
          direction.plus(direction.norm() / noise.norm(), noise).times(curvature * length);
      Planes next = gradient.plus(1, turn);
      history.learn(direction.data(), length, gradient.data(), next.data());
      if (pairs.size() == capacity) {
        pairs.remove(0);
      }
      if (curvature > 0) {
        pairs.add(new Pair(direction.times(length), turn));
        scale = length * direction.dot(turn) / turn.dot(turn);
      }
      gradient = next;
    }
  }
}
