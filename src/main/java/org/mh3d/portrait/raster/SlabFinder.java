package org.mh3d.portrait.raster;

import java.util.ArrayList;
import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.TreeMap;
import org.mh3d.base.Axis;
import org.mh3d.base.BadInputException;
import org.mh3d.base.math.Robust;
import org.mh3d.scan.DriveRun;
import org.mh3d.scan.Scanner;

/**
 * Finds the fast, slow and slab axes of a raster, and its slabs, from the focus positions alone.
 */
final class SlabFinder {
  private static final int LEAST_SLAB_SAMPLES = 8;

  private final String name;
  private final FocusTrack track;

  SlabFinder(String name, FocusTrack track) {
    this.name = name;
    this.track = track;
  }

  Raster find(Scanner scanner, boolean stepped) {
    double[] crossings = Axis.ALL.stream().mapToDouble(this::crossings).toArray();
    List<Axis> busiestFirst =
        Axis.ALL.stream()
            .sorted(
                Comparator.<Axis>comparingDouble(axis -> -crossings[axis.index()])
                    .thenComparing(axis -> !scanner.encodes(axis)))
            .toList();
    Axis fast = busiestFirst.get(0);
    Axis slow = busiestFirst.get(1);
    Axis slabAxis = busiestFirst.get(2);
    if (crossings[fast.index()] == 0) {
      throw new BadInputException(
          name
              + ": the focus never moves (the trajectory, offsetField, is constant), so there is nothing to grid. MH3D needs a focus that rasters or steps over the subject.");
    }
    SweepFinder finder = new SweepFinder(name, track, fast, slow, stepped);
    // Stays with no sweep are on the way from one slab to the next.
    Map<DriveRun, List<Raster.Sweep>> swept = new LinkedHashMap<>();
    stays(slabAxis).forEach(stay -> swept.put(stay, finder.sweepsOf(stay)));
    swept.values().removeIf(List::isEmpty);
    List<DriveRun> stays = List.copyOf(swept.keySet());
    double[] positions = stays.stream().mapToDouble(stay -> positionMm(slabAxis, stay)).toArray();
    DistinctPositions levels =
        new DistinctPositions(positions, track.toleranceMm().get(slabAxis) / 2);
    Map<Long, List<Raster.Sweep>> sweeps = new TreeMap<>();
    for (int i = 0; i < positions.length; i++) {
      long slab = (long) stays.get(i).pass() * levels.count() + levels.indexOf(positions[i]);
      sweeps
          .computeIfAbsent(slab, key -> new ArrayList<>())
          .addAll(Objects.requireNonNull(swept.get(stays.get(i))));
    }
    List<Raster.Slab> slabs = new ArrayList<>();
    sweeps.forEach(
        (slab, found) ->
            slabs.add(
                new Raster.Slab(
                    (int) (slab / levels.count()),
                    levels.centres()[(int) (slab % levels.count())],
                    found)));
    finder.requireRaster(slabs);
    return new Raster(fast, slow, slabAxis, slabs, false);
  }

  private double positionMm(Axis axis, DriveRun stay) {
    float[] positions = track.along(axis);
    return Robust.median(
        Math.min(stay.periods(), 101),
        i ->
            positions[
                stay.firstPeriod()
                    + (int) ((long) i * stay.periods() / Math.min(stay.periods(), 101))]);
  }

  /** How many times the focus crosses its range on an axis, with jitter left out. */
  private double crossings(Axis axis) {
    double span = track.spanMm(axis);
    if (span / 2 <= track.toleranceMm().get(axis)) {
      return 0;
    }
    float[] positions = track.along(axis);
    double deadBand = span / 4;
    double held = positions[0];
    double travel = 0;
    for (float position : positions) {
      if (Math.abs(position - held) > deadBand) {
        travel += Math.abs(position - held);
        held = position;
      }
    }
    return travel / span;
  }

  /**
   * The stretches during which the focus stays in one slab; those on the way between are left out.
   */
  private List<DriveRun> stays(Axis slabAxis) {
    float[] positions = track.along(slabAxis);
    double jitter = Robust.spread(track.size() - 1, i -> positions[i + 1] - positions[i]);
    double tolerance = Math.max(track.toleranceMm().get(slabAxis) / 2, 5 * jitter);
    List<DriveRun> runs = track.runs();
    List<DriveRun> stays = new ArrayList<>();
    int first = 0;
    double sum = 0;
    for (int r = 0; r < runs.size(); r++) {
      DriveRun run = runs.get(r);
      for (int i = run.firstPeriod(); i < run.endPeriod(); i++) {
        sum += positions[i];
        boolean passEnds =
            i + 1 == run.endPeriod()
                && (r + 1 == runs.size() || runs.get(r + 1).pass() != run.pass());
        if (passEnds || Math.abs(positions[i + 1] - sum / (i + 1 - first)) > tolerance) {
          stays.add(new DriveRun(first, i + 1 - first, run.pass(), 0));
          first = i + 1;
          sum = 0;
        }
      }
    }
    stays.removeIf(stay -> stay.periods() < LEAST_SLAB_SAMPLES);
    long level =
        stays.stream()
            .filter(stay -> !drifts(slabAxis, stay, tolerance))
            .mapToLong(DriveRun::periods)
            .sum();
    if (level < track.size() / 2.0 && track.size() >= LEAST_SLAB_SAMPLES) {
      throw notFlat(
          name, slabAxis, "moves on all three axes at once, as in a helical or tilted scan");
    }
    return stays;
  }

  private boolean drifts(Axis axis, DriveRun stay, double toleranceMm) {
    int middle = stay.firstPeriod() + stay.periods() / 2;
    return Math.abs(
            track.mean(axis, stay.firstPeriod(), middle)
                - track.mean(axis, middle, stay.endPeriod()))
        > toleranceMm / 2;
  }

  static BadInputException notFlat(String name, Axis slabAxis, String fault) {
    return new BadInputException(
        name
            + ": the trajectory (offsetField) "
            + fault
            + ". MH3D needs slabs: "
            + slabAxis
            + " must rest while the other two axes raster.");
  }
}
