package org.mh3d.io.raw;

import java.util.Arrays;
import java.util.List;
import org.mh3d.base.Memory;
import org.mh3d.base.Numbers;
import org.mh3d.io.table.TrajectoryTable;
import org.mh3d.scan.DriveRun;
import org.mh3d.scan.Trajectory;

/**
 * The drive cycles that are kept of a recording: where each lies in it, and where the focus is
 * then.
 */
final class Cycles {
  /** Rounded times must not push a cycle over the edge of its row. */
  private static final double SLACK_SAMPLES = 1e-3;

  private static final int BYTES_A_CYCLE = 48;

  private final TrajectoryTable table;
  private final Timing timing;
  private final double[] starts;
  private final double[] lengths;
  private final float[][] focus;
  private int count;
  private int row;

  Cycles(TrajectoryTable table, Timing timing, Samples source, double samplesPerCycle) {
    this.table = table;
    this.timing = timing;
    double most = 1.02 * source.length() / samplesPerCycle + 2;
    Memory.require(
        most > Integer.MAX_VALUE - 8 ? Double.MAX_VALUE : most * BYTES_A_CYCLE,
        source.name()
            + ", with "
            + Numbers.brief(source.length() / samplesPerCycle)
            + " drive periods,",
        "Split the recording");
    starts = new double[(int) most];
    lengths = new double[starts.length];
    focus = new float[3][starts.length];
  }

  /**
   * Adds the whole cycles between two samples, but for those in which a stepped focus moves or
   * settles.
   */
  void add(DriveCycles clock, double first, double end, int settlePeriods) {
    for (double cycle = Math.floor(clock.cycleAt(first)); ; cycle++) {
      double start = clock.sampleAt(cycle);
      double length = clock.sampleAt(cycle + 1) - start;
      if (start + length > end + SLACK_SAMPLES || start + SLACK_SAMPLES >= timing.end()) {
        return;
      }
      if (start + SLACK_SAMPLES < Math.max(first, timing.first())) {
        continue;
      }
      row = timing.rowAt(start + SLACK_SAMPLES, row);
      double since = start - timing.samples()[row];
      double span = timing.samples()[row + 1] - timing.samples()[row];
      if (!timing.stepped()) {
        keep(start, length, row + 1 < table.rows() ? since / span : 0);
      } else if (since + SLACK_SAMPLES >= settlePeriods * length
          && since + length <= span + SLACK_SAMPLES) {
        keep(start, length, 0);
      }
    }
  }

  private void keep(double start, double length, double towardsNextRow) {
    starts[count] = start;
    lengths[count] = length;
    for (int axis = 0; axis < 3; axis++) {
      float[] positions = table.focusMm()[axis];
      focus[axis][count] =
          (float)
              (positions[row]
                  + towardsNextRow
                      * (positions[Math.min(row + 1, positions.length - 1)] - positions[row]));
    }
    count++;
  }

  int count() {
    return count;
  }

  /** In samples from the recording's first. */
  double start(int cycle) {
    return starts[cycle];
  }

  double length(int cycle) {
    return lengths[cycle];
  }

  Trajectory trajectory(double phaseRad) {
    return new Trajectory(
        Arrays.stream(focus).map(along -> Arrays.copyOf(along, count)).toArray(float[][]::new),
        List.of(new DriveRun(0, count, 0, phaseRad)),
        timing.stepped());
  }
}
