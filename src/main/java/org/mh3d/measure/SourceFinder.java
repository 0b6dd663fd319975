package org.mh3d.measure;

import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.OptionalDouble;
import java.util.stream.IntStream;
import org.mh3d.base.Axis;
import org.mh3d.base.Memory;
import org.mh3d.base.Shape;
import org.mh3d.base.Volume;

/** Finds the separate sources of an iron image. */
public final class SourceFinder {
  /** A Gaussian of one voxel, which joins the spikes that a sparse solution makes of one source. */
  private static final double[] SMOOTHING = {1 / 16.0, 4 / 16.0, 6 / 16.0, 4 / 16.0, 1 / 16.0};

  /** With no minimum given, a source holds at least this share of the largest one's iron. */
  private static final double DYNAMIC_RANGE = 0.002;

  /** And at least this many times that of the median hill, where most hills are noise. */
  private static final double ABOVE_NOISE = 10;

  /** Noise makes many hills. Among fewer than this, the median one may be a source. */
  private static final int NOISY_HILLS = 40;

  private static final double BYTES_A_VOXEL = 32;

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
    Voxels smooth = voxels;
    for (Axis axis : Axis.ALL) {
      smooth = smooth.convolved(axis, SMOOTHING);
    }
    List<Hill> hills =
        Watershed.hills(smooth).stream()
            .map(in -> new Hill(in, Arrays.stream(in).mapToDouble(v -> voxels.values()[v]).sum()))
            .filter(hill -> hill.iron > 0)
            .sorted(Comparator.comparingDouble(Hill::iron).reversed())
            .toList();
    double least = minimumIron.orElseGet(() -> automaticMinimum(hills));
    return IntStream.range(0, hills.size())
        .filter(i -> hills.get(i).iron >= least)
        .mapToObj(i -> new Region("source " + (i + 1), hills.get(i).voxels))
        .toList();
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

  private record Hill(int[] voxels, double iron) {}
}
