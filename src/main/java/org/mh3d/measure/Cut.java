package org.mh3d.measure;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.OptionalDouble;
import java.util.function.Predicate;
import java.util.stream.IntStream;
import org.mh3d.base.Affine;
import org.mh3d.base.Axis;
import org.mh3d.base.Vec3;
import org.mh3d.base.Volume;
import org.mh3d.reconstruction.Uncertainty;
import org.mh3d.reconstruction.Uncertainty.Site;
import org.mh3d.segmentation.Voxels;
import org.mh3d.solve.Problem;

/**
 * What the regions of an image may lack because the image ends in them: after a crop, with slices
 * missing, or on an anatomy that is smaller than the scan.
 */
public final class Cut {

  /** A source that is this bright at an edge, of its peak, goes on beyond it. */
  private static final double BRIGHT_AT_EDGE = 0.1;

  private final Voxels image;
  private final Uncertainty known;
  private final double unit;
  private final Affine toScanner;
  private final OptionalDouble leftOut;

  /** By site, the iron that the image showed when it was made, and no longer does. */
  private final double[] gone;

  /**
   * Takes an image as {@link ErrorBudget} does.
   *
   * @param leftOut all the iron that it has lost since it was made, if that is known
   */
  public Cut(
      Volume volume, Uncertainty known, double unit, Affine fromScanner, OptionalDouble leftOut) {
    image = Voxels.of(volume);
    this.known = known;
    this.unit = unit;
    this.leftOut = leftOut;
    toScanner = fromScanner.inverse().after(Affine.of(volume.grid()));
    gone = known.sites().stream().mapToDouble(at -> unit * (at.iron() - at.cropped())).toArray();
    for (int voxel = 0; voxel < image.values().length; voxel++) {
      int site = image.values()[voxel] > 0 ? known.siteAt(place(voxel)) : -1;
      if (site >= 0) {
        gone[site] = Math.max(0, gone[site] - image.values()[voxel]);
      }
    }
  }

  /** The most that a region lacks: all that was lost, but for sources that stand apart from it. */
  public double missing(Region region) {
    int[] atCut =
        Arrays.stream(region.voxels())
            .filter(voxel -> image.values()[voxel] > 0 && (isNearCut(voxel) || wasCut(voxel)))
            .toArray();
    if (atCut.length == 0) {
      return 0;
    }
    List<Integer> linked = linked(atCut);
    double apart =
        IntStream.range(0, gone.length)
            .filter(site -> !linked.contains(site))
            .mapToDouble(site -> gone[site])
            .sum();
    return Math.max(0, leftOut.orElse(Arrays.stream(gone).sum()) - apart);
  }

  /**
   * An overlay hides the edge of the image that it was made from, but its site lacks more iron than
   * the numerics could have lent to a neighbour.
   */
  private boolean wasCut(int voxel) {
    int site = leftOut.orElse(0) > 0 ? known.siteAt(place(voxel)) : -1;
    return site >= 0
        && gone[site] > Doubt.REACH * Uncertainty.NUMERICS * unit * known.sites().get(site).iron();
  }

  /** Within ℓ, since a sparse source has gaps. Where the scan ends too, nothing was cut. */
  private boolean isNearCut(int voxel) {
    Vec3 at = image.place(voxel);
    for (Axis axis : Axis.ALL) {
      int size = image.grid().get(axis).size();
      double lengths = toScanner.column(axis).lengthIn(known.lengthsMm());
      for (int outside : new int[] {-1, size}) {
        Vec3 beyond = Vec3.of(other -> other == axis ? outside : at.get(other));
        if ((Math.abs(outside - at.get(axis)) - 1) * lengths <= 1
            && lengths > 0
            && known.covers(toScanner.apply(beyond))) {
          return true;
        }
      }
    }
    return false;
  }

  /** The sites of some voxels, and those that a chain of close sites leads to. */
  private List<Integer> linked(int[] voxels) {
    List<Integer> linked =
        new ArrayList<>(
            Arrays.stream(voxels)
                .mapToObj(voxel -> known.siteAt(place(voxel)))
                .filter(site -> site >= 0)
                .distinct()
                .toList());
    for (int next = 0; next < linked.size(); next++) {
      Site own = known.sites().get(linked.get(next));
      for (int site = 0; site < gone.length; site++) {
        if (!linked.contains(site) && gap(own, known.sites().get(site)) <= Problem.RESOLUTION) {
          linked.add(site);
        }
      }
    }
    return linked;
  }

  /** Between two sites' boxes, in ℓ. */
  private double gap(Site one, Site other) {
    Vec3 apart = one.centreMm().minus(other.centreMm());
    Vec3 reach = one.reachMm().plus(other.reachMm());
    return Vec3.of(axis -> Math.max(0, Math.abs(apart.get(axis)) - reach.get(axis)))
        .lengthIn(known.lengthsMm());
  }

  private Vec3 place(int voxel) {
    return toScanner.apply(image.place(voxel));
  }

  /** For an image of which nothing else is known: whether a region is bright where that ends. */
  public static Predicate<Region> brightAtEdge(Volume volume) {
    Voxels image = Voxels.of(volume);
    return region -> {
      double bright = BRIGHT_AT_EDGE * image.peak(region.voxels());
      return Arrays.stream(region.voxels())
          .anyMatch(voxel -> image.values()[voxel] > bright && isAtEdge(image, volume, voxel));
    };
  }

  private static boolean isAtEdge(Voxels image, Volume withGaps, int voxel) {
    return Axis.ALL.stream()
        .filter(axis -> image.grid().get(axis).size() > 1)
        .flatMapToInt(axis -> IntStream.of(-1, 1).map(step -> image.neighbour(voxel, axis, step)))
        .anyMatch(other -> other < 0 || Float.isNaN(withGaps.values().get(other)));
  }
}
