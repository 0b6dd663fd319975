package org.mh3d.segmentation;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import org.junit.jupiter.api.Test;
import org.mh3d.base.Grid;
import org.mh3d.base.GridAxis;
import org.mh3d.base.Vec3;

class InertiaTest {
  @Test
  void twoPointsSpreadByHalfTheirDistanceAcrossALine() {
    Grid grid = Grid.of(axis -> new GridAxis(0, 1 + axis.index(), 9));
    Voxels image = new Voxels(grid, new float[9 * 9 * 9]);
    int one = grid.shape().voxel(1, 2, 4);
    int other = grid.shape().voxel(7, 6, 4);
    image.values()[one] = 3;
    image.values()[other] = 3;

    Inertia both = Inertia.of(new int[] {one}, image).plus(Inertia.of(new int[] {other}, image));

    assertThat(both.centre()).isEqualTo(new Vec3(4, 4, 4));
    assertThat(both.spreadMm(new Vec3(0, 0, 2), grid.stepsMm())).isCloseTo(5, within(1e-9));
    assertThat(both.spreadMm(new Vec3(1, 0, 0), grid.stepsMm())).isCloseTo(4, within(1e-9));
    assertThat(both.spreadMm(new Vec3(6, 8, 0), grid.stepsMm())).isCloseTo(0, within(1e-6));
  }
}
