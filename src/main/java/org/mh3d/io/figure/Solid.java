package org.mh3d.io.figure;

import java.awt.geom.Rectangle2D;
import java.util.Comparator;
import java.util.List;
import java.util.function.UnaryOperator;
import java.util.stream.IntStream;
import org.mh3d.base.Affine;
import org.mh3d.base.Axis;
import org.mh3d.base.GridAxis;
import org.mh3d.base.Planes;
import org.mh3d.base.Shape;
import org.mh3d.base.Vec3;
import org.mh3d.base.parallel.Parallel;

/**
 * Voxels in the subject's space, and what rays through them meet.
 *
 * @param toMm from a voxel's indices
 */
public record Solid(Planes values, Affine toMm) {
  private static final int RAYS_A_VOXEL = 2;

  /**
   * For each pixel, row after row: the largest value on its ray and the sum, both counted from a
   * floor, and the depth in mm of the largest.
   */
  record Rays(float[] largest, float[] sum, float[] depthMm) {}

  /** Of the outer voxels' outer faces. Bit i of a corner's number is its end of axis i. */
  public List<Vec3> corners() {
    Shape shape = values.shape();
    return IntStream.range(0, 8)
        .mapToObj(i -> Vec3.of(axis -> ((i >> axis.index()) & 1) * shape.size(axis) - 0.5))
        .map(toMm::apply)
        .toList();
  }

  /** Print has many pixels to a voxel, so fewer rays are cast, and the rest lie between them. */
  Rays cast(Viewpoint view, Rectangle2D window, int width, int height, double floor) {
    GridAxis columns = pixels(window.getX(), window.getWidth(), width);
    GridAxis rows = pixels(window.getY(), window.getHeight(), height);
    GridAxis fewColumns = thinned(columns, view.right());
    GridAxis fewRows = thinned(rows, view.down());
    Rays few = cast(view, fewColumns, fewRows, floor);
    UnaryOperator<float[]> spread =
        coarse -> {
          float[] fine = new float[width * height];
          for (int i = 0; i < fine.length; i++) {
            int row = i / width;
            double x = Math.max(0, fewColumns.indexOf(columns.at(i % width)));
            double y = Math.max(0, fewRows.indexOf(rows.at(row)));
            fine[i] = (float) inPlane(coarse, fewColumns.size(), fewRows.size(), x, y);
          }
          return fine;
        };
    return new Rays(spread.apply(few.largest), spread.apply(few.sum), spread.apply(few.depthMm));
  }

  private static GridAxis pixels(double fromMm, double lengthMm, int count) {
    return GridAxis.centred(fromMm + lengthMm / 2, lengthMm / count, count);
  }

  /** In step with the voxels, so that rays go through their centres if the grid is not turned. */
  private GridAxis thinned(GridAxis pixels, Vec3 direction) {
    double step = 1 / (RAYS_A_VOXEL * toMm.inverse().turn(direction).length());
    if (step <= pixels.stepMm()) {
      return pixels;
    }
    double origin = toMm.origin().dot(direction);
    double first = origin + step * Math.floor((pixels.firstMm() - origin) / step);
    return new GridAxis(first, step, 2 + (int) ((pixels.lastMm() - first) / step));
  }

  private Rays cast(Viewpoint view, GridAxis columns, GridAxis rows, double floor) {
    int width = columns.size();
    int height = rows.size();
    Affine toIndex = toMm.inverse();
    Vec3 ahead = toIndex.turn(view.ahead());
    // A ray is read where it crosses the planes of voxels, so that no peak falls between readings.
    Axis main =
        Axis.ALL.stream()
            .max(Comparator.comparingDouble(axis -> Math.abs(ahead.get(axis))))
            .orElseThrow();
    Vec3 step = ahead.times(1 / ahead.get(main));
    int count = view.sliceMm().isPresent() ? 1 : values.shape().size(main);
    int size = width * height;
    Rays rays = new Rays(new float[size], new float[size], new float[size]);
    Parallel.forEach(
        height,
        row -> {
          Vec3 line = view.down().times(rows.at(row));
          for (int column = 0; column < width; column++) {
            Vec3 start = toIndex.apply(line.plus(view.right().times(columns.at(column))));
            double depth = view.sliceMm().orElse(-start.get(main) / ahead.get(main));
            Vec3 first = start.plus(ahead.times(depth));
            int pixel = row * width + column;
            for (int i = 0; i < count; i++) {
              float value =
                  (float)
                      above(
                          floor,
                          first.x() + i * step.x(),
                          first.y() + i * step.y(),
                          first.z() + i * step.z());
              rays.sum[pixel] += value;
              if (value > rays.largest[pixel]) {
                rays.largest[pixel] = value;
                rays.depthMm[pixel] = (float) (depth + i / ahead.get(main));
              }
            }
          }
        });
    return rays;
  }

  /** How far the value at fractional indices lies above a floor. A gap counts as none. */
  private double above(double floor, double x, double y, double z) {
    Shape shape = values.shape();
    if (x < -0.5
        || y < -0.5
        || z < -0.5
        || x > shape.nx() - 0.5
        || y > shape.ny() - 0.5
        || z > shape.nz() - 0.5) {
      return 0;
    }
    int plane = (int) z;
    double share = z - plane;
    double value = inPlane(values.data()[plane], shape.nx(), shape.ny(), x, y);
    if (share > 0 && plane + 1 < shape.nz()) {
      value += share * (inPlane(values.data()[plane + 1], shape.nx(), shape.ny(), x, y) - value);
    }
    return value > floor && value < Double.POSITIVE_INFINITY ? value - floor : 0;
  }

  private static double inPlane(float[] plane, int width, int height, double x, double y) {
    int column = (int) x;
    int row = (int) y;
    int here = row * width + column;
    int next = x > column && column + 1 < width ? 1 : 0;
    int below = y > row && row + 1 < height ? here + width : here;
    double upper = plane[here] + (x - column) * (plane[here + next] - plane[here]);
    double lower = plane[below] + (x - column) * (plane[below + next] - plane[below]);
    return upper + (y - row) * (lower - upper);
  }
}
