package org.mh3d.base;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

class ShellTest {
  private static final Shape SHAPE = new Shape(9, 7, 5);

  @Test
  void aroundEveryVoxelItHoldsThoseAtItsDistances() {
    Vec3 unit = new Vec3(3, 2, 1.5);
    Shell shell = new Shell(SHAPE, unit, 1, 1.5);
    for (int voxel = 0; voxel < SHAPE.voxels(); voxel++) {
      int centre = voxel;
      int[] expected =
          IntStream.range(0, (int) SHAPE.voxels())
              .filter(
                  other -> {
                    double distance =
                        Vec3.of(axis -> SHAPE.index(other, axis) - SHAPE.index(centre, axis))
                            .lengthIn(unit);
                    return distance >= 1 && distance < 1.5;
                  })
              .toArray();
      assertThat(shell.around(voxel)).containsExactly(expected);
    }
  }

  @Test
  void itIsFlatAlongAnAxisWithNoVoxelsToAUnit() {
    assertThat(new Shell(SHAPE, new Vec3(1, 0, 0), 1, 2).around(SHAPE.voxel(4, 3, 2)))
        .containsExactly(SHAPE.voxel(3, 3, 2), SHAPE.voxel(5, 3, 2));
  }
}
