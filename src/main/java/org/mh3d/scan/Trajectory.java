package org.mh3d.scan;

import java.util.List;
import org.mh3d.base.Axis;

/**
 * Where the focus is at the start of each period, and how each period is driven.
 *
 * @param focusMm {@code [axis index][period]}; zero along a field-free line
 * @param runs in order, covering every period
 * @param stepped whether the source says that the focus rests during each period; if not, that is
 *     found from the positions
 */
public record Trajectory(float[][] focusMm, List<DriveRun> runs, boolean stepped) {
  public Trajectory {
    runs = List.copyOf(runs);
  }

  public int periods() {
    return focusMm[0].length;
  }

  public float[] along(Axis axis) {
    return focusMm[axis.index()];
  }
}
