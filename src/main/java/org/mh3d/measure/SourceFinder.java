package org.mh3d.measure;

import java.util.List;
import java.util.OptionalDouble;
import java.util.function.ToDoubleFunction;
import java.util.stream.IntStream;
import org.mh3d.base.Memory;
import org.mh3d.base.Shape;
import org.mh3d.base.Vec3;
import org.mh3d.base.Volume;
import org.mh3d.segmentation.Outline;
import org.mh3d.segmentation.Segmentation;
import org.mh3d.segmentation.Voxels;
import org.mh3d.segmentation.Watershed;
import org.mh3d.solve.Problem;

/** Lists those sources of an image's {@link Segmentation} that are worth a row. */
public final class SourceFinder {

  /** Noise above so many deviations lies in small islands; lower, they join across the image. */
  private static final double FLOOR = 1.5;

  private SourceFinder() {}

  /**
   * The sources, largest first.
   *
   * @param lengthsMm the tracer's ℓ on each axis
   * @param minimumIron the least that a source holds; if empty, it follows from the image
   */
  public static List<Region> find(Volume image, Vec3 lengthsMm, OptionalDouble minimumIron) {
    return named(Segmentation.of(voxels(image), lengthsMm, least(minimumIron)));
  }

  /** The same in an image that does not say its tracer's ℓ. */
  public static List<Region> find(Volume image, OptionalDouble minimumIron) {
    return find(image, Segmentation.usualLengthsMm(image.grid()), minimumIron);
  }

  /**
   * The same in an image that shows noise, and whose background has been subtracted. A source rises
   * by the noise's threshold above that, and above its neighbours' slopes.
   */
  public static List<Region> find(Volume image, Noise noise, OptionalDouble minimumIron) {
    Voxels voxels = voxels(image);
    Voxels smooth = voxels.smoothed();
    double lowestPeak = minimumIron.isPresent() ? 0 : noise.threshold();
    List<int[]> hills =
        Watershed.hills(smooth, FLOOR * noise.deviation(), noise.threshold()).stream()
            .filter(hill -> smooth.peak(hill) > lowestPeak)
            .toList();
    return named(
        Segmentation.joined(hills, voxels, least(minimumIron)).stream()
            .map(hill -> new Outline(hill, List.of()))
            .toList());
  }

  /** By region, the share of its peak at which noise ends its outline. */
  public static double[] outlineShares(Volume image, List<Region> sources, Noise noise) {
    Voxels smooth = Voxels.of(image).smoothed();
    return sources.stream()
        .mapToDouble(source -> FLOOR * noise.deviation() / smooth.peak(source.voxels()))
        .toArray();
  }

  private static Voxels voxels(Volume image) {
    Shape shape = image.grid().shape();
    Memory.require(
        10.0 * Float.BYTES * shape.voxels(),
        "Finding sources among " + shape + " voxels",
        "Crop the image, or give regions or labels");
    return Voxels.of(image);
  }

  /** With no minimum given, a source is more than the numerics could leave of the largest. */
  private static ToDoubleFunction<double[]> least(OptionalDouble minimumIron) {
    return irons -> minimumIron.orElse(Problem.LEAST_ERROR * irons[0]);
  }

  private static List<Region> named(List<Outline> sources) {
    return IntStream.range(0, sources.size())
        .mapToObj(
            i ->
                new Region(
                    "source " + (i + 1), sources.get(i).voxels(), sources.get(i).backgrounds()))
        .toList();
  }
}
