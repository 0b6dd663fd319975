package org.mh3d.portrait.raster;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.TreeMap;
import org.mh3d.base.Axis;
import org.mh3d.scan.DriveRun;

/** Arranges stops that lie on a rectangular lattice, in whatever order they were visited. */
public final class LatticeFinder {
  /** Scattered stops also make a lattice, but a nearly empty one. */
  private static final double LEAST_FILLED_SHARE = 0.3;

  private LatticeFinder() {}

  public static DistinctPositions levels(FocusTrack track, Axis axis) {
    double[] positions = new double[track.size()];
    Arrays.setAll(positions, i -> track.along(axis)[i]);
    DistinctPositions exact =
        new DistinctPositions(positions, 1e-3 * Math.min(1, track.toleranceMm().get(axis)));
    DistinctPositions jittered =
        new DistinctPositions(positions, track.toleranceMm().get(axis) / 2);
    return jittered.widestMm() / 2 <= track.toleranceMm().get(axis) ? jittered : exact;
  }

  static Optional<Raster> find(FocusTrack track, Axis driveAxis) {
    List<DistinctPositions> levels = Axis.ALL.stream().map(axis -> levels(track, axis)).toList();
    double nodes = levels.stream().mapToDouble(DistinctPositions::count).reduce(1, (a, b) -> a * b);
    if (nodes == 1 || track.size() < LEAST_FILLED_SHARE * nodes) {
      return Optional.empty();
    }
    Axis slabAxis = slabAxis(levels, driveAxis);
    Axis fast = slabAxis.others().get(0);
    Axis slow = slabAxis.others().get(1);
    DistinctPositions slabLevels = levels.get(slabAxis.index());
    Map<Long, Map<Integer, List<Integer>>> lines = new TreeMap<>();
    for (DriveRun run : track.runs()) {
      for (int i = run.firstPeriod(); i < run.endPeriod(); i++) {
        long slab =
            (long) run.pass() * slabLevels.count() + slabLevels.indexOf(track.along(slabAxis)[i]);
        int line = levels.get(slow.index()).indexOf(track.along(slow)[i]);
        lines
            .computeIfAbsent(slab, key -> new TreeMap<>())
            .computeIfAbsent(line, key -> new ArrayList<>())
            .add(i);
      }
    }
    Comparator<Integer> alongLine = Comparator.comparingDouble(i -> track.along(fast)[i]);
    List<Raster.Slab> slabs = new ArrayList<>();
    lines.forEach(
        (slab, ofSlab) ->
            slabs.add(
                new Raster.Slab(
                    (int) (slab / slabLevels.count()),
                    slabLevels.centres()[(int) (slab % slabLevels.count())],
                    ofSlab.values().stream()
                        .map(
                            line ->
                                new Raster.Sweep(
                                    line.stream().sorted(alongLine).mapToInt(i -> i).toArray(), 0))
                        .toList())));
    return Optional.of(new Raster(fast, slow, slabAxis, slabs, true));
  }

  /**
   * Slabs may lie anywhere, so an uneven axis is best taken as theirs. A line is slabs of one
   * pixel.
   */
  private static Axis slabAxis(List<DistinctPositions> levels, Axis driveAxis) {
    List<Axis> varying =
        Axis.ALL.stream().filter(axis -> levels.get(axis.index()).count() > 1).toList();
    if (varying.size() == 1) {
      return varying.get(0);
    }
    if (varying.size() == 2) {
      return Axis.ALL.stream().filter(axis -> !varying.contains(axis)).findFirst().orElseThrow();
    }
    return varying.stream()
        .filter(
            axis -> levels.get(driveAxis.index()).isEven() && !levels.get(axis.index()).isEven())
        .findFirst()
        .orElse(driveAxis);
  }
}
