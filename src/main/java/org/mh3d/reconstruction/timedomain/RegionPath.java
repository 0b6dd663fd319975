package org.mh3d.reconstruction.timedomain;

import org.mh3d.base.Axis;
import org.mh3d.base.Grid;
import org.mh3d.base.GridAxis;
import org.mh3d.base.Planes;
import org.mh3d.base.Vec3;
import org.mh3d.portrait.FilteredScan;
import org.mh3d.scan.DriveRun;
import org.mh3d.scan.Pass;

/**
 * V·E: reads an image of the moment where the field-free region is, at {@code steps + 1} instants
 * of each period, and takes differences. By the chain rule a difference is the region's velocity
 * times the native image, summed over the step; the focus's own velocity is part of it.
 */
final class RegionPath {
  private final FilteredScan bands;
  private final Grid grid;
  private final int steps;

  RegionPath(FilteredScan bands, Grid grid, int steps) {
    this.bands = bands;
    this.grid = grid;
    this.steps = steps;
  }

  /** A grid with about these steps that holds the whole path. */
  static Grid enclosing(FilteredScan bands, Vec3 stepMm) {
    return Grid.of(
        axis -> {
          double low = Double.POSITIVE_INFINITY;
          double high = Double.NEGATIVE_INFINITY;
          for (DriveRun stretch : bands.stretches()) {
            Pass pass = bands.scanner().passes().get(stretch.pass());
            double reach = pass.driveAxis() == axis ? bands.scanner().excursionMm(pass) : 0;
            for (int i = stretch.firstPeriod(); i < stretch.endPeriod(); i++) {
              double start = bands.focusMm(axis)[i];
              double end = start + advanceMm(bands, stretch, axis, i);
              low = Math.min(low, Math.min(start, end) - reach);
              high = Math.max(high, Math.max(start, end) + reach);
            }
          }
          double step = stepMm.get(axis);
          return GridAxis.centred(
              (low + high) / 2, step, high > low ? (int) Math.ceil((high - low) / step) + 2 : 1);
        });
  }

  /**
   * How far the focus moves during a sample. The last of a stretch goes on as the one before it.
   */
  private static float advanceMm(FilteredScan bands, DriveRun stretch, Axis axis, int sample) {
    if (bands.window().isEmpty() || stretch.periods() < 2) {
      return 0;
    }
    int from = Math.min(sample, stretch.endPeriod() - 2);
    return bands.focusMm(axis)[from + 1] - bands.focusMm(axis)[from];
  }

  /** Writes {@code changes[step][i]} for the sample {@code first + i}, kept within the stretch. */
  void read(Planes moment, DriveRun stretch, int first, int length, float[][] changes) {
    Walk walk = new Walk(stretch);
    for (int i = 0; i < length; i++) {
      walk.start(first + i);
      float before = walk.read(moment.data(), 0);
      for (int step = 0; step < steps; step++) {
        float after = walk.read(moment.data(), step + 1);
        changes[step][i] = after - before;
        before = after;
      }
    }
  }

  /** Adds the transpose of {@link #read} to the moment. */
  void spread(float[][] changes, DriveRun stretch, int first, int length, Planes moment) {
    Walk walk = new Walk(stretch);
    for (int i = 0; i < length; i++) {
      walk.start(first + i);
      float before = 0;
      for (int step = 0; step <= steps; step++) {
        float after = step < steps ? changes[step][i] : 0;
        walk.spread(moment.data(), step, before - after);
        before = after;
      }
    }
  }

  /** Trilinear interpolation along one period's path, in fractional indices. */
  private final class Walk {
    private final DriveRun stretch;
    private final float[][] drive = new float[3][steps + 1];
    private final float[][] place = new float[3][steps + 1];
    private final int width = grid.x().size();
    // An axis with one voxel is its own neighbour.
    private final int right = width > 1 ? 1 : 0;
    private final int down = grid.y().size() > 1 ? width : 0;
    private final int deeper = grid.z().size() > 1 ? 1 : 0;

    Walk(DriveRun stretch) {
      this.stretch = stretch;
      Pass pass = bands.scanner().passes().get(stretch.pass());
      Axis axis = pass.driveAxis();
      double reach =
          pass.amplitudeMt()
              / bands.scanner().gradientTeslaPerM().get(axis)
              / grid.get(axis).stepMm();
      for (int step = 0; step <= steps; step++) {
        drive[axis.index()][step] =
            (float) (-reach * Math.sin(2 * Math.PI * step / steps + stretch.phaseRad()));
      }
    }

    void start(int wanted) {
      int sample = Math.max(stretch.firstPeriod(), Math.min(stretch.endPeriod() - 1, wanted));
      for (Axis axis : Axis.ALL) {
        GridAxis along = grid.get(axis);
        float from = (float) along.indexOf(bands.focusMm(axis)[sample]);
        float rate = (float) (advanceMm(bands, stretch, axis, sample) / along.stepMm() / steps);
        float[] swing = drive[axis.index()];
        float[] index = place[axis.index()];
        for (int step = 0; step <= steps; step++) {
          index[step] = from + rate * step + swing[step];
        }
      }
    }

    float read(float[][] image, int step) {
      int x = (int) place[0][step];
      int y = (int) place[1][step];
      int z = (int) place[2][step];
      float fx = place[0][step] - x;
      float fy = place[1][step] - y;
      float near = inPlane(image[z], y * width + x, fx, fy);
      return near
          + (place[2][step] - z) * (inPlane(image[z + deeper], y * width + x, fx, fy) - near);
    }

    private float inPlane(float[] plane, int at, float fx, float fy) {
      float upper = plane[at] + fx * (plane[at + right] - plane[at]);
      float lower = plane[at + down] + fx * (plane[at + down + right] - plane[at + down]);
      return upper + fy * (lower - upper);
    }

    void spread(float[][] image, int step, float value) {
      int x = (int) place[0][step];
      int y = (int) place[1][step];
      int z = (int) place[2][step];
      float fx = place[0][step] - x;
      float fy = place[1][step] - y;
      float far = (place[2][step] - z) * value;
      intoPlane(image[z], y * width + x, fx, fy, value - far);
      intoPlane(image[z + deeper], y * width + x, fx, fy, far);
    }

    private void intoPlane(float[] plane, int at, float fx, float fy, float value) {
      float lower = fy * value;
      float upper = value - lower;
      plane[at] += upper - fx * upper;
      plane[at + right] += fx * upper;
      plane[at + down] += lower - fx * lower;
      plane[at + down + right] += fx * lower;
    }
  }
}
