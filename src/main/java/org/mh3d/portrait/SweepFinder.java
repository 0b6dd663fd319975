package org.mh3d.portrait;

import java.util.ArrayList;
import java.util.List;
import java.util.function.Predicate;
import org.mh3d.base.Axis;
import org.mh3d.base.BadInputException;
import org.mh3d.base.Robust;
import org.mh3d.scan.DriveRun;

/** Cuts the stay in a slab into sweeps, at the turns and jumps of the fast axis. */
final class SweepFinder {
  /** A sinusoidal sweep's top speed is 1.1 times its upper quartile; a fly-back is far faster. */
  private static final double JUMP_OVER_USUAL_STEP = 2.5;

  private static final int LEAST_SWEEP_SAMPLES = 4;

  /** A shorter stretch is a settling wiggle or a start from the middle, not a crossing. */
  private static final double LEAST_SWEEP_SHARE = 0.3;

  /** A steeper sweep is not one row of a raster. */
  private static final double STEEPEST_SHARE = 0.35;

  private final String name;
  private final Track track;
  private final Axis fast;
  private final Axis slow;
  private final boolean stepped;
  private final double jump;
  private final double spanMm;

  SweepFinder(String name, Track track, Axis fast, Axis slow, boolean stepped) {
    this.name = name;
    this.track = track;
    this.fast = fast;
    this.slow = slow;
    this.stepped = stepped;
    jump = jumpOf(track);
    spanMm = track.spanMm(fast);
  }

  /** The shortest step, in tolerances, that is a jump. */
  private static double jumpOf(Track track) {
    double usual = Robust.quantile(track.size() - 1, i -> track.distance(i, i + 1), 0.75);
    return Math.max(2, JUMP_OVER_USUAL_STEP * usual);
  }

  /** The stretches of one drive in which the focus never jumps. */
  static List<DriveRun> smoothStretches(Track track) {
    double jump = jumpOf(track);
    return track.runs().stream().flatMap(run -> track.splitAtSteps(run, jump).stream()).toList();
  }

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
    return sweeps;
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

  /** The slabs without the diagonal returns between them. Refuses what is no raster. */
  List<Raster.Slab> usable(List<Raster.Slab> slabs) {
    double steepest =
        Math.max(STEEPEST_SHARE * track.spanMm(slow), 2 * track.toleranceMm().get(slow));
    float[] across = track.along(slow);
    Predicate<Raster.Sweep> flat =
        sweep -> {
          int[] samples = sweep.samples();
          return Math.abs(across[samples[0]] - across[samples[samples.length - 1]]) <= steepest
              && Math.abs(across[samples[0]] - across[samples[samples.length / 2]]) <= steepest;
        };
    List<Raster.Slab> kept =
        slabs.stream()
            .map(
                slab ->
                    new Raster.Slab(
                        slab.pass(),
                        slab.positionMm(),
                        slab.sweeps().stream().filter(flat).toList()))
            .filter(slab -> !slab.sweeps().isEmpty())
            .toList();
    if (kept.stream().mapToLong(Raster.Slab::sampleCount).sum() < 0.4 * track.size()) {
      throw new BadInputException(
          name
              + ": the trajectory (offsetField) is no raster. MH3D needs sweeps of at least "
              + LEAST_SWEEP_SAMPLES
              + " periods along one axis that advance slowly along another; spiral, radial and Lissajous paths of the focus are not supported.");
    }
    return kept;
  }
}
