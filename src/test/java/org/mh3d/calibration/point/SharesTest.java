package org.mh3d.calibration.point;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import java.util.Arrays;
import java.util.List;
import java.util.Random;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

class SharesTest {
  private static final int SIZE = 200;
  private static final double NOISE = 0.01;
  private static final double[][] GAINS = {{2, 1}, {-0.5, 1.5}, {0, -1}};

  /** What is found, adding up to 1, in a mixture of signals that have much in common. */
  private static double[] found(double... shares) {
    Random random = new Random(3);
    double[] common = random.doubles(GAINS.length * SIZE, -2, 2).toArray();
    List<double[]> signals =
        Stream.generate(() -> Arrays.stream(common).map(v -> v + random.nextGaussian()).toArray())
            .limit(shares.length)
            .toList();
    double[] data = new double[common.length];
    Arrays.setAll(data, i -> NOISE * random.nextGaussian());
    for (int p = 0; p < shares.length; p++) {
      double[] signal = signals.get(p);
      for (int i = 0; i < data.length; i += 2) {
        double[] gain = GAINS[i / SIZE];
        data[i] += shares[p] * (gain[0] * signal[i] - gain[1] * signal[i + 1]);
        data[i + 1] += shares[p] * (gain[0] * signal[i + 1] + gain[1] * signal[i]);
      }
    }
    double variance = NOISE * NOISE;
    double[] found = Shares.of(signals, data, GAINS.length, SIZE, variance, variance * data.length);
    double sum = Arrays.stream(found).sum();
    return Arrays.stream(found).map(share -> share / sum).toArray();
  }

  @Test
  void itFindsAMixtureBehindUnknownGainsAndNothingElse() {
    double[] found = found(0, 0.5, 0, 0.45, 0, 0.05);
    assertThat(found).containsExactly(new double[] {0, 0.5, 0, 0.45, 0, 0.05}, within(0.002));
    assertThat(new double[] {found[0], found[2], found[4]}).containsOnly(0);
  }

  @Test
  void oneSignalStaysAlone() {
    assertThat(found(0, 0, 1, 0)).containsExactly(0, 0, 1, 0);
  }

  @Test
  void noShareIsNegativeEvenIfThatWouldFit() {
    assertThat(found(1.2, -0.2)).containsExactly(1, 0);
  }
}
