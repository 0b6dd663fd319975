package org.mh3d.base;

import java.util.Arrays;
import java.util.List;
import java.util.Optional;

/**
 * The one choice of range and scale for an iron image. A point's voxel can hold thousands of times
 * what an organ's does, so tissue sets the range where there is any, and points may lie beyond it.
 */
public final class Contrast {
  /** The lowest level at which a source is easy to see. */
  public static final double VISIBLE = 0.2;

  /** The levels to which a bent scale lifts the faintest source, and the tissue around it. */
  private static final double SOURCE_LEVEL = 0.3;

  private static final double GROUND_LEVEL = 0.12;

  /** ImageJ cuts a range into 255 even steps before any colour table; the faintest needs two. */
  private static final double WIDEST_SPAN = 100;

  /** Room above the tissue, so that what lies beyond the range looks brighter than it. */
  private static final double HEADROOM = 2;

  /** A point lies within so many voxels. */
  private static final int POINT_VOXELS = 27;

  /** Half of an organ that is no source fills more voxels than stray specks do. */
  private static final int ORGAN_VOXELS = 10 * POINT_VOXELS;

  /** Less than this share of a source's iron is a point's fringe, and no tissue. */
  private static final double FRINGE = 0.1;

  /**
   * Iron that is in no source, or too dark to see, is stray if it is less than this share of all.
   */
  private static final double STRAY = 0.02;

  /** How bright tissue is for the most part and at its brightest, and its share of a source. */
  private record Tissue(double usual, double highest, double share) {}

  private Contrast() {}

  /**
   * Linear up to the peak if that shows all sources, or if there are none.
   *
   * @param sources the voxels of each source that must show
   * @param noisy whether what lies outside them is noise, which need not show
   */
  public static ColourScale showing(Planes image, List<int[]> sources, boolean noisy) {
    double[] all = ascending(image, image.positive());
    if (sources.isEmpty() || all.length == 0) {
      return ColourScale.linear(all.length == 0 ? 0 : all[all.length - 1]);
    }
    double peak = all[all.length - 1];
    double faintest = peak;
    double brightestTissue = noisy ? 0 : brightestBelowPoints(all, sources.size());
    for (int[] source : sources) {
      double[] values = ascending(image, source);
      if (values.length > 0) {
        Optional<Tissue> tissue = tissue(values);
        faintest =
            Math.min(
                faintest,
                tissue
                    .filter(own -> own.share > 0.5)
                    .map(Tissue::usual)
                    .orElse(values[values.length - 1]));
        brightestTissue = Math.max(brightestTissue, tissue.map(Tissue::highest).orElse(0.0));
      }
    }
    double top = Math.min(peak, WIDEST_SPAN * faintest);
    top = brightestTissue > 0 ? Math.min(top, HEADROOM * brightestTissue) : top;
    ColourScale scale = new ColourScale(top, 0, peak);
    scale = scale.level(faintest) < VISIBLE ? lifting(scale, faintest, SOURCE_LEVEL) : scale;
    double ground = noisy ? 0 : ground(all, scale);
    // Fainter than half of ImageJ's first step, it is black under any table.
    return ground > top / 510 ? lifting(scale, ground, GROUND_LEVEL) : scale;
  }

  /** The scale, bent further until the value has this level. */
  private static ColourScale lifting(ColourScale scale, double value, double level) {
    ColourScale bent = scale;
    while (bent.level(value) < level) {
      bent = bent.bent(Math.max(1, 1.1 * bent.bend()));
    }
    return bent;
  }

  /** Of tissue that is no source of its own, such as an organ with a hot voxel; 0 if none. */
  private static double brightestBelowPoints(double[] ascending, int points) {
    int count = Math.max(0, ascending.length - points * POINT_VOXELS);
    return count - median(ascending, count) > ORGAN_VOXELS && share(ascending, count) >= STRAY
        ? ascending[count - 1]
        : 0;
  }

  /** The usual value of what the scale leaves dark, if that is wider than what it shows; or 0. */
  private static double ground(double[] ascending, ColourScale scale) {
    double[] values = Arrays.stream(ascending).map(value -> Math.min(value, scale.top())).toArray();
    double dim = scale.value(GROUND_LEVEL);
    int dark = (int) Arrays.stream(values).filter(value -> value < dim).count();
    int median = median(values, dark);
    return dark - median > values.length - dark && share(values, dark) >= STRAY
        ? values[median]
        : 0;
  }

  /** What is left without the brightest voxels, if that holds iron and is wider than a point. */
  private static Optional<Tissue> tissue(double[] ascending) {
    int count = Math.max(0, ascending.length - POINT_VOXELS);
    int median = median(ascending, count);
    double share = share(ascending, count);
    return count - median > POINT_VOXELS && share >= FRINGE
        ? Optional.of(new Tissue(ascending[median], ascending[count - 1], share))
        : Optional.empty();
  }

  /** Of the first so many values, the one from which on they hold half their iron. */
  private static int median(double[] ascending, int count) {
    double half = Arrays.stream(ascending, 0, count).sum() / 2;
    int median = count;
    for (double brighter = 0; brighter < half; brighter += ascending[median]) {
      median--;
    }
    return median;
  }

  private static double share(double[] values, int count) {
    return Arrays.stream(values, 0, count).sum() / Arrays.stream(values).sum();
  }

  private static double[] ascending(Planes image, int[] voxels) {
    return Arrays.stream(voxels)
        .mapToDouble(image::get)
        .filter(value -> value > 0 && Double.isFinite(value))
        .sorted()
        .toArray();
  }
}
