package org.mh3d.registration;

import org.mh3d.base.Affine;
import org.mh3d.base.Axis;
import org.mh3d.base.Planes;
import org.mh3d.base.Progress;
import org.mh3d.base.Shape;
import org.mh3d.base.Vec3;

/**
 * Moves amounts to another grid. The image is interpolated linearly at evenly spaced points between
 * its voxels, and each point's share is dealt linearly to the new voxels around it. Both steps keep
 * the sum and the centre of mass of every source.
 */
public final class Regridder {
  /** So many points to a new voxel's side leave a ripple of under 2% along it. */
  private static final int POINTS_A_VOXEL = 3;

  private static final double SAME_GRID = 1e-4;

  private final Planes from;
  private final Planes to;
  private final Affine map;
  private final int[] points = new int[3];

  private Regridder(Planes from, Affine map, Shape shape) {
    this.from = from;
    this.map = map;
    to = Planes.zeros(shape);
    for (Axis axis : Axis.ALL) {
      points[axis.index()] = (int) Math.ceil(POINTS_A_VOXEL * map.column(axis).length());
    }
  }

  /**
   * What falls outside the new grid is lost.
   *
   * @param map from the image's indices to the new ones
   */
  public static Planes regrid(Planes image, Affine map, Shape shape, Progress progress) {
    if (image.shape().equals(shape) && map.isNear(Affine.IDENTITY, SAME_GRID)) {
      return image;
    }
    Regridder regridder = new Regridder(image, map, shape);
    Shape own = image.shape();
    for (int z = -1; z < own.nz(); z++) {
      for (int y = -1; y < own.ny(); y++) {
        progress.report("Moving the iron", (z + 1 + (y + 1.0) / (own.ny() + 1)) / (own.nz() + 1));
        for (int x = -1; x < own.nx(); x++) {
          regridder.cell(x, y, z);
        }
      }
    }
    return regridder.to;
  }

  /** The space between eight voxel centres, of which this is the first. */
  private void cell(int x, int y, int z) {
    double[] corners = new double[8];
    boolean empty = true;
    for (int i = 0; i < corners.length; i++) {
      corners[i] = value(x + (i & 1), y + (i >> 1 & 1), z + (i >> 2));
      empty &= corners[i] == 0;
    }
    if (empty || isOutside(map.apply(new Vec3(x + 0.5, y + 0.5, z + 0.5)))) {
      return;
    }
    double share = 1.0 / points[0] / points[1] / points[2];
    Vec3 step = map.x().times(1.0 / points[0]);
    for (int k = 0; k < points[2]; k++) {
      for (int j = 0; j < points[1]; j++) {
        double v = (j + 0.5) / points[1];
        double w = (k + 0.5) / points[2];
        double left = share * between(corners, 0, v, w);
        double right = share * between(corners, 1, v, w);
        Vec3 first = map.apply(new Vec3(x + 0.5 / points[0], y + v, z + w));
        for (int i = 0; i < points[0]; i++) {
          deal(
              first.x() + i * step.x(),
              first.y() + i * step.y(),
              first.z() + i * step.z(),
              left + (right - left) * (i + 0.5) / points[0]);
        }
      }
    }
  }

  private static double between(double[] corners, int side, double v, double w) {
    return (1 - w) * ((1 - v) * corners[side] + v * corners[side + 2])
        + w * ((1 - v) * corners[side + 4] + v * corners[side + 6]);
  }

  private float value(int x, int y, int z) {
    Shape shape = from.shape();
    boolean inside = (x | y | z) >= 0 && x < shape.nx() && y < shape.ny() && z < shape.nz();
    return inside && Float.isFinite(from.get(x, y, z)) ? from.get(x, y, z) : 0;
  }

  private boolean isOutside(Vec3 centre) {
    double reach = 1 + (points[0] + points[1] + points[2]) / (2.0 * POINTS_A_VOXEL);
    return Axis.ALL.stream()
        .anyMatch(
            axis -> centre.get(axis) < -reach || centre.get(axis) > to.shape().size(axis) + reach);
  }

  private void deal(double x, double y, double z, double amount) {
    Shape shape = to.shape();
    int left = (int) Math.floor(x);
    int top = (int) Math.floor(y);
    int front = (int) Math.floor(z);
    for (int k = Math.max(0, front); k <= Math.min(front + 1, shape.nz() - 1); k++) {
      float[] plane = to.data()[k];
      for (int j = Math.max(0, top); j <= Math.min(top + 1, shape.ny() - 1); j++) {
        double row = amount * (1 - Math.abs(z - k)) * (1 - Math.abs(y - j));
        for (int i = Math.max(0, left); i <= Math.min(left + 1, shape.nx() - 1); i++) {
          plane[j * shape.nx() + i] += (float) (row * (1 - Math.abs(x - i)));
        }
      }
    }
  }
}
