package org.mh3d.portrait.raster;

import java.util.ArrayList;
import java.util.List;
import org.mh3d.base.Axis;
import org.mh3d.base.BadInputException;
import org.mh3d.scan.DriveRun;

/** Cuts the stay in a slab into sweeps, at the turns and jumps of the fast axis. */
public final class SweepFinder {
  /** A sinusoidal sweep's top speed is 1.1 times its upper quartile; a fly-back is far faster. */
  private static final double JUMP_OVER_USUAL_STEP = 2.5;

  private static final int LEAST_SWEEP_SAMPLES = 4;

  /** A shorter stretch is a settling wiggle or a start from the middle, not a crossing. */
  private static final double LEAST_SWEEP_SHARE = 0.3;

  /** A steeper sweep is not one row of a raster. */
  private static final double STEEPEST_SHARE = 0.35;

  private static final double LEAST_RASTER_SHARE = 0.4;

  private final String name;
  private final FocusTrack track;
  private final Axis fast;
  private final Axis slow;
  private final boolean stepped;
  private final double jump;
  private final double spanMm;
  private final double steepestMm;

  SweepFinder(String name, FocusTrack track, Axis fast, Axis slow, boolean stepped) {
    this.name = name;
    this.track = track;
    this.fast = fast;
    this.slow = slow;
    this.stepped = stepped;
    jump = jumpOf(track);
    spanMm = track.spanMm(fast);
    steepestMm = Math.max(STEEPEST_SHARE * track.spanMm(slow), 2 * track.toleranceMm().get(slow));
  }

  /** The shortest step, in tolerances, that is a jump. */
  private static double jumpOf(FocusTrack track) {
    return Math.max(2, JUMP_OVER_USUAL_STEP * track.usualStep());
  }

  /** The stretches of one drive in which the focus never jumps. */
  public static List<DriveRun> smoothStretches(FocusTrack track) {
    double jump = jumpOf(track);
    return track.runs().stream().flatMap(run -> track.splitAtSteps(run, jump).stream()).toList();
  }

  /** Without the diagonal returns between slabs. */
  List<Raster.Sweep> sweepsOf(DriveRun stay) {
    List<Raster.Sweep> sweeps = new ArrayList<>();
    float[] positions = track.along(fast);
    double hysteresis =
        Math.min(spanMm / 4, Math.max(spanMm / 20, 2 * track.toleranceMm().get(fast)));
    for (DriveRun stretch : track.splitAtSteps(stay, jump)) {
      int start = stretch.firstPeriod();
      int furthest = start;
      int direction = 0;
      for (int i = start + 1; i < stretch.endPeriod(); i++) {
        double move = positions[i] - positions[furthest];
        if (direction * move > 0) {
          furthest = i;
        } else if (Math.abs(move) > hysteresis) {
          add(start, furthest, direction, sweeps);
          start = furthest;
          furthest = i;
          direction = move > 0 ? 1 : -1;
        }
      }
      add(start, furthest, direction, sweeps);
    }
    return sweeps.stream().filter(this::isLevel).toList();
  }

  /** A turn belongs to the sweeps on both sides of it. */
  private void add(int first, int last, int direction, List<Raster.Sweep> sweeps) {
    float[] positions = track.along(fast);
    if (last - first + 1 >= LEAST_SWEEP_SAMPLES
        && Math.abs(positions[last] - positions[first]) > LEAST_SWEEP_SHARE * spanMm) {
      int[] samples = new int[last - first + 1];
      for (int i = 0; i < samples.length; i++) {
        samples[i] = direction > 0 ? first + i : last - i;
      }
      sweeps.add(new Raster.Sweep(samples, stepped ? 0 : direction));
    }
  }

  private boolean isLevel(Raster.Sweep sweep) {
    float[] across = track.along(slow);
    int[] samples = sweep.samples();
    return Math.abs(across[samples[0]] - across[samples[samples.length - 1]]) <= steepestMm
        && Math.abs(across[samples[0]] - across[samples[samples.length / 2]]) <= steepestMm;
  }

  /** Refuses a path of which these slabs explain too little. */
  void requireRaster(List<Raster.Slab> slabs) {
    if (slabs.stream().mapToLong(Raster.Slab::sampleCount).sum()
        < LEAST_RASTER_SHARE * track.size()) {
      throw new BadInputException(
          name
              + ": the trajectory (offsetField) is no raster. MH3D needs sweeps of at least "
              + LEAST_SWEEP_SAMPLES
              + " periods along one axis that advance slowly along another; spiral, radial and Lissajous paths of the focus are not supported.");
    }
  }
}
