package org.mh3d.operator;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import java.util.List;
import org.junit.jupiter.api.Test;
import org.mh3d.base.Planes;
import org.mh3d.base.Shape;

class SideBySideTest {
  private static final Shape LAYER = new Shape(5, 4, 3);
  private static final List<Planes> WEIGHTS =
      List.of(Operators.random(LAYER, 1), Operators.random(LAYER, 2), Operators.random(LAYER, 3));
  private static final LinearOperator ALL =
      new SideBySide(
          WEIGHTS.stream().<LinearOperator>map(own -> new Diagonal(List.of(own))).toList());

  @Test
  void eachLayerGoesThroughItsOwnOperator() {
    Planes image = Operators.random(ALL.domain(), 4);
    Planes sum = ALL.forward(image);
    for (int voxel = 0; voxel < LAYER.voxels(); voxel++) {
      double expected = 0;
      for (int layer = 0; layer < 3; layer++) {
        expected += WEIGHTS.get(layer).get(voxel) * image.part(layer, 3).get(voxel);
      }
      assertThat((double) sum.get(voxel)).isCloseTo(expected, within(1e-5));
    }
  }

  @Test
  void itHasAnAdjointAndRestrictions() {
    for (long seed = 0; seed < 10; seed++) {
      Operators.assertAdjoint(ALL, seed);
      Operators.assertRestricts(ALL, seed);
    }
  }
}
