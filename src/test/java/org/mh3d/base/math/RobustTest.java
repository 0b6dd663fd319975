package org.mh3d.base.math;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.Arrays;
import java.util.SplittableRandom;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.constraints.IntRange;

class RobustTest {
  @Property(tries = 200, seed = "10")
  void aQuantileIsThatOfTheSortedValuesWithoutNaN(
      @ForAll long seed, @ForAll @IntRange(min = 1, max = 300) int count) {
    SplittableRandom random = new SplittableRandom(seed);
    int kinds = random.nextBoolean() ? 3 : 1000;
    double[] values =
        random
            .ints(count, 0, kinds)
            .mapToDouble(kind -> kind == 1 ? Double.NaN : kind - 2)
            .toArray();
    double[] sorted =
        Arrays.stream(values).filter(value -> !Double.isNaN(value)).sorted().toArray();
    for (double share : new double[] {0, 0.5, random.nextDouble(), 1}) {
      assertThat(Robust.quantile(count, i -> values[i], share))
          .isEqualTo(
              sorted.length == 0 ? 0 : sorted[(int) Math.round(share * (sorted.length - 1))]);
    }
  }
}
