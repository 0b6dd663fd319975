package org.mh3d.measure;

import java.util.function.IntToDoubleFunction;
import java.util.stream.IntStream;
import org.mh3d.base.Affine;
import org.mh3d.base.Axis;
import org.mh3d.base.Grid;
import org.mh3d.base.GridAxis;
import org.mh3d.base.Memory;
import org.mh3d.base.Shape;
import org.mh3d.base.Vec3;
import org.mh3d.segmentation.Voxels;

/**
 * Some iron, blurred to what a scan tells apart for certain: a Gaussian of about 0.85ℓ. It lies on
 * a coarse lattice in the scanner's coordinates, whatever the image's own grid.
 */
final class Blur {
  /** That of a point midway between cells. */
  private static final double LOWEST_PEAK = Math.pow(5 / 16.0, 3);

  static final double CELL_LENGTHS = 0.8;

  /** Its positions are the lattice's whole numbers. */
  private final Voxels cells;

  /** Takes some voxels that hold iron, and the map from their indices to the lattice. */
  Blur(Voxels image, int[] filled, Affine toCells) {
    this(image, filled, voxel -> image.values()[voxel], toCells);
  }

  /** Of other values in those voxels. */
  Blur(Voxels image, int[] filled, IntToDoubleFunction value, Affine toCells) {
    double[] low = {Double.MAX_VALUE, Double.MAX_VALUE, Double.MAX_VALUE};
    double[] high = {-Double.MAX_VALUE, -Double.MAX_VALUE, -Double.MAX_VALUE};
    for (int voxel : filled) {
      Vec3 at = toCells.apply(image.place(voxel));
      for (Axis axis : Axis.ALL) {
        low[axis.index()] = Math.min(low[axis.index()], Math.floor(at.get(axis)));
        high[axis.index()] = Math.max(high[axis.index()], Math.floor(at.get(axis)));
      }
    }
    Grid box =
        Grid.of(
            axis ->
                new GridAxis(
                    low[axis.index()] - 2, 1, (int) (high[axis.index()] - low[axis.index()]) + 6));
    Shape shape = box.shape();
    Memory.require(3.0 * Float.BYTES * shape.voxels(), "The intervals", "Crop the image");
    Voxels sums = new Voxels(box, new float[Math.toIntExact(shape.voxels())]);
    Vec3 corner = box.at(0, 0, 0);
    for (int voxel : filled) {
      share(
          sums.values(),
          shape,
          toCells.apply(image.place(voxel)).minus(corner),
          value.applyAsDouble(voxel));
    }
    cells = sums.smoothed();
  }

  private static void share(float[] sums, Shape shape, Vec3 at, double iron) {
    for (int z = (int) at.z(); z <= Math.ceil(at.z()); z++) {
      for (int y = (int) at.y(); y <= Math.ceil(at.y()); y++) {
        for (int x = (int) at.x(); x <= Math.ceil(at.x()); x++) {
          sums[shape.voxel(x, y, z)] +=
              (float)
                  (iron
                      * (1 - Math.abs(at.x() - x))
                      * (1 - Math.abs(at.y() - y))
                      * (1 - Math.abs(at.z() - z)));
        }
      }
    }
  }

  /**
   * The iron that a part of a whole and the rest of it have in common.
   *
   * @param lead the same, counted for the part as far as it is the stronger there, and against it
   *     as far as the rest is
   * @param places over how many points' room the part is spread, and at least 1
   */
  record Overlap(double all, double lead, double places) {}

  /**
   * Of an outline: the iron that lies within its blur. All counts where that is over half its
   * height, and less further out.
   */
  double reaches(Blur other) {
    double peak =
        IntStream.range(0, cells.values().length)
            .mapToDouble(cell -> cells.values()[cell])
            .max()
            .orElseThrow();
    Vec3 shift = cells.grid().at(0, 0, 0).minus(other.cells.grid().at(0, 0, 0));
    Shape shape = other.cells.grid().shape();
    double iron = 0;
    for (int cell = 0; cell < cells.values().length; cell++) {
      Vec3 at = cells.place(cell).plus(shift);
      if (Axis.ALL.stream()
          .allMatch(axis -> at.get(axis) >= 0 && at.get(axis) < shape.size(axis))) {
        iron +=
            other.cells.values()[shape.voxel((int) at.x(), (int) at.y(), (int) at.z())]
                * Math.min(1, 2 * cells.values()[cell] / peak);
      }
    }
    return iron;
  }

  Overlap overlapWithin(Blur whole) {
    Vec3 shift = cells.grid().at(0, 0, 0).minus(whole.cells.grid().at(0, 0, 0));
    Shape shape = whole.cells.grid().shape();
    double overlap = 0;
    double lead = 0;
    double iron = 0;
    double peak = 0;
    for (int cell = 0; cell < cells.values().length; cell++) {
      float own = cells.values()[cell];
      if (own > 0) {
        Vec3 at = cells.place(cell).plus(shift);
        float all = whole.cells.values()[shape.voxel((int) at.x(), (int) at.y(), (int) at.z())];
        double common = Math.max(0, Math.min(own, all - own));
        overlap += common;
        iron += own;
        peak = Math.max(peak, own);
        lead += common * (2 * own / Math.max(own, all) - 1);
      }
    }
    return new Overlap(
        overlap, lead, Math.max(1, LOWEST_PEAK * iron / Math.max(Double.MIN_NORMAL, peak)));
  }
}
