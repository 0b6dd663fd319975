package org.mh3d.portrait.raster;

import java.util.ArrayList;
import java.util.List;
import org.mh3d.base.Axis;
import org.mh3d.base.Vec3;
import org.mh3d.base.math.Robust;
import org.mh3d.scan.DriveRun;
import org.mh3d.scan.Scan;
import org.mh3d.scan.Scanner;

/**
 * The focus at each sample: a period of a moving focus, or a stop of a stepped one.
 *
 * @param positionsMm {@code [axis index][sample]}
 * @param runs the samples of each drive setting
 * @param toleranceMm positions closer than this are one place
 */
public record FocusTrack(float[][] positionsMm, List<DriveRun> runs, Vec3 toleranceMm) {
  /** A tenth of the field over which a typical tracer's response changes. */
  static final double SAME_FIELD_MT = 0.15;

  /** A focus that gets no further in so many samples than in one is waiting. */
  private static final int WAIT_SAMPLES = 16;

  /** Fewer long steps than this are jumps between slabs. */
  private static final double LEAST_MOVING_SHARE = 0.02;

  public static FocusTrack of(Scan scan) {
    Scanner scanner = scan.scanner();
    return new FocusTrack(
        scan.trajectory().focusMm(),
        scan.trajectory().runs(),
        Vec3.of(
            axis ->
                scanner.encodes(axis)
                    ? SAME_FIELD_MT / Math.abs(scanner.gradientTeslaPerM().get(axis))
                    : Double.MAX_VALUE));
  }

  public int size() {
    return positionsMm[0].length;
  }

  public float[] along(Axis axis) {
    return positionsMm[axis.index()];
  }

  /** The distance between two samples, in tolerances. */
  public double distance(int a, int b) {
    double x = (positionsMm[0][a] - positionsMm[0][b]) / toleranceMm.x();
    double y = (positionsMm[1][a] - positionsMm[1][b]) / toleranceMm.y();
    double z = (positionsMm[2][a] - positionsMm[2][b]) / toleranceMm.z();
    return Math.sqrt(x * x + y * y + z * z);
  }

  double mean(Axis axis, int from, int to) {
    float[] positions = along(axis);
    double sum = 0;
    for (int i = from; i < to; i++) {
      sum += positions[i];
    }
    return sum / (to - from);
  }

  /** The range that an axis covers, without the few samples at either end that may be strays. */
  double spanMm(Axis axis) {
    float[] positions = along(axis);
    return Robust.quantile(size(), i -> positions[i], 0.99)
        - Robust.quantile(size(), i -> positions[i], 0.01);
  }

  boolean moves(Axis axis) {
    return spanMm(axis) / 2 > toleranceMm.get(axis);
  }

  /** Cuts a run wherever one step is longer than so many tolerances. */
  List<DriveRun> splitAtSteps(DriveRun run, double longestStep) {
    List<DriveRun> pieces = new ArrayList<>();
    int first = run.firstPeriod();
    for (int end = first + 1; end <= run.endPeriod(); end++) {
      if (end == run.endPeriod() || distance(end - 1, end) > longestStep) {
        pieces.add(new DriveRun(first, end - first, run.pass(), run.phaseRad()));
        first = end;
      }
    }
    return pieces;
  }

  /**
   * The upper quartile of the steps, in tolerances; of those between the waits, if the focus mostly
   * waits.
   */
  double usualStep() {
    double usual = Robust.quantile(size() - 1, i -> distance(i, i + 1), 0.75);
    double median = Robust.median(size() - 1, i -> distance(i, i + 1));
    boolean waits =
        Robust.median(Math.max(0, size() - WAIT_SAMPLES), i -> distance(i, i + WAIT_SAMPLES))
                <= 2 * median
            && Robust.quantile(size() - 1, i -> distance(i, i + 1), 1 - LEAST_MOVING_SHARE)
                > 3 * median;
    return waits
        ? Math.max(
            usual,
            Robust.median(
                size() - 1, i -> distance(i, i + 1) > 3 * median ? distance(i, i + 1) : Double.NaN))
        : usual;
  }
}
