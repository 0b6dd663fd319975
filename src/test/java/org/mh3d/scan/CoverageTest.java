package org.mh3d.scan;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.Optional;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.mh3d.base.Axis;

class CoverageTest {
  private static Optional<String> warning(DoubleStream degrees) {
    return Coverage.warning(
        "scan", degrees.mapToObj(angle -> new Turn(Axis.Z, angle)).toList(), 40);
  }

  private static DoubleStream every(double step, int count) {
    return IntStream.range(0, count).mapToDouble(i -> i * step);
  }

  @Test
  void enoughDirectionsNeedNoWarningOverHalfATurnOrAWholeOne() {
    assertThat(warning(every(20, 9))).isEmpty();
    assertThat(warning(every(40, 9))).isEmpty();
  }

  @Test
  void oppositeAnglesCountOnce() {
    assertThat(warning(every(36, 10)).orElseThrow()).contains("5 directions", "36°", "13 mm");
    assertThat(warning(every(180, 2)).orElseThrow()).contains("one direction only");
  }

  @Test
  void aMissingWedgeIsNamed() {
    assertThat(warning(every(5, 25)).orElseThrow()).contains("none in the 60° after 120°");
  }
}
