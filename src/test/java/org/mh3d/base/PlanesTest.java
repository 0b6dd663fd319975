package org.mh3d.base;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import java.util.List;
import org.junit.jupiter.api.Test;

class PlanesTest {
  private static final Planes LEVEL = four(1, 1, 1, 1);
  private static final Planes RAMP = four(0, 1, 2, 3);

  /** Its least-squares line is 3x − 1. */
  private static final Planes PARABOLA = four(0, 1, 4, 9);

  private static Planes four(float a, float b, float c, float d) {
    return new Planes(new Shape(2, 1, 2), new float[][] {{a, b}, {c, d}});
  }

  private static void assertLeft(List<Planes> others, float... expected) {
    assertThat(PARABOLA.without(others).flat()).containsExactly(expected, within(1e-5f));
  }

  @Test
  void othersThatOverlapAreFittedTogetherInAnyOrder() {
    assertLeft(List.of(LEVEL, RAMP), 1, -1, -1, 1);
    assertLeft(List.of(RAMP.times(1e-6), LEVEL), 1, -1, -1, 1);
  }

  @Test
  void oneThatAddsNothingNewTakesNothingAway() {
    assertLeft(List.of(), 0, 1, 4, 9);
    assertLeft(List.of(four(0, 0, 0, 0), LEVEL), -3.5f, -2.5f, 0.5f, 5.5f);
    assertLeft(List.of(LEVEL, RAMP, LEVEL.combined(0.1, 0.7, RAMP)), 1, -1, -1, 1);
  }
}
