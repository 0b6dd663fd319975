package org.mh3d.operator.separable;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.List;
import java.util.function.Supplier;
import org.junit.jupiter.api.Test;
import org.mh3d.base.math.Matrices;

class RowBuffersTest {
  /** A field-free-line scan has one very long row along y, and many short ones along x. */
  @Test
  void veryDifferentShapesTakeTurnsWithoutNewMemory() {
    AxisMap single = new AxisMap(Matrices.identity(1));
    AxisMap many = new AxisMap(Matrices.identity(400));
    Supplier<List<RowBuffers>> turn =
        () ->
            List.of(
                RowBuffers.of(RowBuffers.Slot.FIRST, single, 90_000),
                RowBuffers.of(RowBuffers.Slot.FIRST, many, 200));
    turn.get();
    List<RowBuffers> first = turn.get();
    List<RowBuffers> again = turn.get();
    assertThat(again.get(0)).isSameAs(first.get(0));
    assertThat(again.get(1)).isSameAs(first.get(1));
    assertThat(first.get(0).out()[0].length).isGreaterThanOrEqualTo(90_000);
    assertThat(first.get(1).out().length).isGreaterThanOrEqualTo(400);
  }
}
