package org.mh3d.base.math;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import org.junit.jupiter.api.Test;

class SubsampleTest {
  @Test
  void fewItemsAreAllTaken() {
    assertThat(Subsample.forMean(5)).containsExactly(0, 1, 2, 3, 4);
  }

  @Test
  void theMeanColumnOfAnyRasterIsItsMiddle() {
    for (int width : new int[] {16, 64, 100, 256}) {
      double mean = Subsample.forMean(width * 512).map(i -> i % width).average().orElseThrow();
      assertThat(mean / (width - 1)).isCloseTo(0.5, within(0.05));
    }
  }
}
