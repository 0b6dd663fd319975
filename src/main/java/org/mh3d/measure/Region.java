package org.mh3d.measure;

import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import org.mh3d.base.Grid;
import org.mh3d.base.GridAxis;
import org.mh3d.base.Shape;
import org.mh3d.base.Vec3;
import org.mh3d.segmentation.Background;
import org.mh3d.segmentation.Outline;
import org.mh3d.segmentation.Voxels;

/**
 * Some voxels of an image.
 *
 * @param voxels each at {@code (z * ny + y) * nx + x}
 * @param guided whether its outline guided the solve, so that no blur crosses it
 */
public record Region(String name, int[] voxels, List<Background> backgrounds, boolean guided) {
  public Region(String name, int[] voxels, List<Background> backgrounds) {
    this(name, voxels, backgrounds, false);
  }

  public Region(String name, int[] voxels) {
    this(name, voxels, List.of());
  }

  public Region asGuide() {
    return new Region(name, voxels, backgrounds, true);
  }

  /** The sum of its voxels, less the tissue under a compact source, or plus that for its host. */
  double iron(Voxels image) {
    return new Outline(voxels, backgrounds).iron(image);
  }

  /** The voxels within an ellipsoid. An axis with one voxel is not looked at. */
  public static Region around(String name, Grid grid, Vec3 centreMm, Vec3 reachMm) {
    Shape shape = grid.shape();
    double[] x = squaredDistances(grid.x(), centreMm.x(), reachMm.x());
    double[] y = squaredDistances(grid.y(), centreMm.y(), reachMm.y());
    double[] z = squaredDistances(grid.z(), centreMm.z(), reachMm.z());
    IntStream.Builder inside = IntStream.builder();
    for (int k = 0; k < z.length; k++) {
      for (int j = 0; j < y.length; j++) {
        for (int i = 0; y[j] + z[k] <= 1 && i < x.length; i++) {
          if (x[i] + y[j] + z[k] <= 1) {
            inside.add((k * shape.ny() + j) * shape.nx() + i);
          }
        }
      }
    }
    return new Region(name, inside.build().toArray());
  }

  private static double[] squaredDistances(GridAxis axis, double centreMm, double reachMm) {
    return Arrays.stream(axis.positions())
        .map(at -> axis.size() == 1 ? 0 : Math.pow((at - centreMm) / reachMm, 2))
        .toArray();
  }
}
