package org.mh3d.portrait.disturbance;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import org.mh3d.base.Axis;
import org.mh3d.base.math.Robust;
import org.mh3d.portrait.raster.DistinctPositions;
import org.mh3d.portrait.raster.FocusTrack;
import org.mh3d.portrait.raster.LatticeFinder;
import org.mh3d.scan.DriveRun;

/** Mends a visit to a stop that disagrees with the other visits to the same place. */
public final class BadVisits {
  private BadVisits() {}

  /** Gives each bad visit the mean of the good ones, in {@code [part][stop]}, and counts them. */
  public static int mend(FocusTrack stops, float[][] parts) {
    List<int[]> places = places(stops);
    List<Repeats> repeats = places.stream().map(visits -> new Repeats(parts, visits)).toList();
    double usual = Robust.median(places.size(), p -> repeats.get(p).usualDistance());
    int count = 0;
    for (int p = 0; p < places.size(); p++) {
      int[] visits = places.get(p);
      boolean[] bad = repeats.get(p).bad(usual);
      int[] good =
          IntStream.range(0, visits.length).filter(v -> !bad[v]).map(v -> visits[v]).toArray();
      for (int v = 0; v < visits.length; v++) {
        if (bad[v]) {
          count++;
          for (float[] part : parts) {
            part[visits[v]] =
                (float) Arrays.stream(good).mapToDouble(i -> part[i]).average().orElseThrow();
          }
        }
      }
    }
    return count;
  }

  private static List<int[]> places(FocusTrack stops) {
    List<double[]> levels =
        Axis.ALL.stream().map(axis -> LatticeFinder.levels(stops, axis).centres()).toList();
    Map<List<Integer>, List<Integer>> visits = new LinkedHashMap<>();
    for (DriveRun run : stops.runs()) {
      for (int stop = run.firstPeriod(); stop < run.endPeriod(); stop++) {
        List<Integer> place = new ArrayList<>(List.of(run.pass()));
        for (Axis axis : Axis.ALL) {
          place.add(DistinctPositions.nearest(levels.get(axis.index()), stops.along(axis)[stop]));
        }
        visits.computeIfAbsent(place, any -> new ArrayList<>()).add(stop);
      }
    }
    // Stops off any lattice can chain into one level without being one place.
    return visits.values().stream()
        .filter(all -> all.size() >= Repeats.LEAST_COUNT)
        .filter(all -> all.stream().allMatch(stop -> stops.distance(stop, all.get(0)) <= 1))
        .map(all -> all.stream().mapToInt(Integer::intValue).toArray())
        .toList();
  }
}
