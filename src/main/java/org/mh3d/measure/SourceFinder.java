package org.mh3d.measure;

import java.util.Arrays;
import java.util.Collections;
import java.util.Comparator;
import java.util.List;
import java.util.OptionalDouble;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.mh3d.base.Memory;
import org.mh3d.base.Shape;
import org.mh3d.base.Vec3;
import org.mh3d.base.Volume;

/** Finds the separate sources of an iron image. */
public final class SourceFinder {
  /** A Gaussian of one voxel, which joins the spikes that a sparse solution makes of one source. */
  private static final double[] SMOOTHING = {1 / 16.0, 4 / 16.0, 6 / 16.0, 4 / 16.0, 1 / 16.0};

  /** It also joins points four voxels apart, which a second look with this parts again. */
  private static final double[] LIGHT_SMOOTHING = {1 / 4.0, 2 / 4.0, 1 / 4.0};

  /** More peaks than this, or one with less than this share, are the grain of one source. */
  private static final int MOST_PARTS = 3;

  private static final double LEAST_PART = 0.1;

  /** With no minimum given, a source holds at least this share of the largest one's iron. */
  private static final double DYNAMIC_RANGE = 0.002;

  /** And at least this many times that of the median hill, where most hills are noise. */
  private static final double ABOVE_NOISE = 10;

  /** Noise makes many hills. Among fewer than this, the median one may be a source. */
  private static final int NOISY_HILLS = 40;

  private static final double BYTES_A_VOXEL = 40;

  private SourceFinder() {}

  /**
   * The sources, largest first.
   *
   * @param minimumIron the least that a source holds; if empty, it follows from the image
   */
  public static List<Region> find(Volume image, OptionalDouble minimumIron) {
    Shape shape = image.grid().shape();
    Memory.require(
        BYTES_A_VOXEL * shape.voxels(),
        "Finding sources among " + shape + " voxels",
        "Crop the image, or give regions or labels");
    Voxels voxels = Voxels.of(image);
    List<Hill> hills = largestFirst(Watershed.hills(voxels.smoothed(SMOOTHING)).stream(), voxels);
    double least = minimumIron.orElseGet(() -> automaticMinimum(hills));
    Voxels sharp = voxels.smoothed(LIGHT_SMOOTHING);
    List<Hill> peaks =
        largestFirst(Watershed.hills(sharp).stream(), voxels).stream()
            .filter(peak -> peak.iron >= least)
            .toList();
    List<Hill> pieces =
        largestFirst(
            hills.stream()
                .filter(hill -> hill.iron >= least)
                .flatMap(hill -> parted(hill, peaks, voxels)),
            voxels);
    List<Hill> sources =
        largestFirst(
            Caps.joined(pieces.stream().map(Hill::voxels).toList(), voxels).stream(), voxels);
    return IntStream.range(0, sources.size())
        .mapToObj(i -> new Region("source " + (i + 1), sources.get(i).voxels))
        .toList();
  }

  private static List<Hill> largestFirst(Stream<int[]> hills, Voxels image) {
    return hills
        .map(in -> new Hill(in, image.sum(in)))
        .filter(hill -> hill.iron > 0)
        .sorted(Comparator.comparingDouble(Hill::iron).reversed())
        .toList();
  }

  /** A hill's voxels: whole, or dealt to the nearest of the few peaks that hold its iron. */
  private static Stream<int[]> parted(Hill hill, List<Hill> peaks, Voxels image) {
    List<Hill> own =
        peaks.stream()
            .filter(peak -> peak.iron >= LEAST_PART * hill.iron && hill.holdsMostOf(peak, image))
            .toList();
    if (own.size() < 2
        || own.size() > MOST_PARTS
        || own.stream().mapToDouble(Hill::iron).sum() < (1 - LEAST_PART) * hill.iron) {
      return Stream.of(hill.voxels);
    }
    List<Vec3> centres = own.stream().map(peak -> image.centreOf(peak.voxels)).toList();
    return centres.stream()
        .map(
            centre ->
                Arrays.stream(hill.voxels)
                    .filter(voxel -> nearest(centres, image.place(voxel)).equals(centre))
                    .toArray());
  }

  private static Vec3 nearest(List<Vec3> centres, Vec3 place) {
    return Collections.min(centres, Comparator.comparingDouble(at -> at.minus(place).length()));
  }

  private static double automaticMinimum(List<Hill> hills) {
    if (hills.isEmpty()) {
      return 0;
    }
    double largest = hills.get(0).iron;
    double noise = ABOVE_NOISE * hills.get(hills.size() / 2).iron;
    return Math.max(
        DYNAMIC_RANGE * largest, hills.size() >= NOISY_HILLS && noise < largest / 2 ? noise : 0);
  }

  /** Its voxels are in ascending order. */
  private record Hill(int[] voxels, double iron) {
    boolean holdsMostOf(Hill other, Voxels image) {
      return Arrays.stream(other.voxels)
              .filter(voxel -> Arrays.binarySearch(voxels, voxel) >= 0)
              .mapToDouble(voxel -> image.values()[voxel])
              .sum()
          > other.iron / 2;
    }
  }
}
