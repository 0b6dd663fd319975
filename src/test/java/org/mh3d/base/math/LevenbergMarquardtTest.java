package org.mh3d.base.math;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;
import static org.assertj.core.api.Assertions.withinPercentage;

import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.function.DoubleFunction;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.constraints.DoubleRange;
import org.apache.commons.math3.distribution.ChiSquaredDistribution;
import org.apache.commons.math3.distribution.NormalDistribution;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class LevenbergMarquardtTest {
  /** Least squares on one residual, atan(x), on which Newton's steps diverge from afar. */
  private record Arctangent(double x, List<Double> kept)
      implements LevenbergMarquardt.Iterate<Arctangent> {
    @Override
    public double objective() {
      return Math.pow(Math.atan(x), 2);
    }

    @Override
    public DoubleFunction<LevenbergMarquardt.Step<Arctangent>> steps() {
      kept.add(objective());
      return damping -> {
        double step = -Math.atan(x) * (1 + x * x) / (1 + damping);
        return new LevenbergMarquardt.Step<>(
            Math.abs(step) / 20, objective() / 1e-12, () -> new Arctangent(x + step, kept));
      };
    }
  }

  @Property(tries = 30, seed = "2")
  void itReachesTheMinimumAndKeepsNoStepThatRises(
      @ForAll @DoubleRange(min = -9, max = 9) double x) {
    Arctangent end = LevenbergMarquardt.minimise(new Arctangent(x, new ArrayList<>()), 40);
    assertThat(end.x).isCloseTo(0, within(1e-5));
    assertThat(end.kept).isSortedAccordingTo(Comparator.reverseOrder());
  }

  @ParameterizedTest
  @ValueSource(ints = {1, 3, 10, 60})
  void theThresholdIsTheQuantileOfChiSquareForTheStatedChance(int parameters) {
    double sure = new NormalDistribution().cumulativeProbability(Significance.DEVIATIONS);
    assertThat(Significance.threshold(parameters))
        .isCloseTo(
            new ChiSquaredDistribution(parameters).inverseCumulativeProbability(sure),
            withinPercentage(10));
  }
}
