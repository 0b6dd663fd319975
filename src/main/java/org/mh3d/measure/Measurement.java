package org.mh3d.measure;

import java.util.Arrays;
import java.util.List;
import java.util.OptionalInt;
import java.util.stream.IntStream;
import org.mh3d.base.Axis;
import org.mh3d.base.Vec3;
import org.mh3d.base.Volume;
import org.mh3d.segmentation.Voxels;

/**
 * What one region holds. A figure that does not exist is NaN.
 *
 * @param iron in the image's unit
 * @param centreMm its centre of mass
 * @param fwhmMm the full width at half maximum of the profile through its brightest voxel or its
 *     centre, whichever is wider
 * @param peak the brightest voxel's value
 */
public record Measurement(
    String name, double iron, Vec3 centreMm, Vec3 fwhmMm, double peak, int voxels) {
  public static List<Measurement> of(Volume image, List<Region> regions) {
    Voxels voxels = Voxels.of(image);
    return regions.stream().map(region -> of(voxels, region)).toList();
  }

  static Measurement of(Voxels image, Region region) {
    float[] values = image.values();

    int brightest = -1;
    for (int voxel : region.voxels()) {

      brightest = brightest < 0 || values[voxel] > values[brightest] ? voxel : brightest;
    }
    int top = brightest;
    double peak = top < 0 ? 0 : values[top];
    Vec3 centre = image.centreOf(region.voxels());
    int middle = voxelAt(image, region, centre).orElse(top);
    return new Measurement(
        region.name(),
        region.iron(image),
        Vec3.of(axis -> image.grid().get(axis).at(centre.get(axis))),
        Vec3.of(axis -> peak > 0 ? width(image, top, middle, axis) : Double.NaN),
        peak,
        region.voxels().length);
  }

  private static OptionalInt voxelAt(Voxels image, Region region, Vec3 place) {
    if (Double.isNaN(place.x())) {
      return OptionalInt.empty();
    }
    long nearest =
        Axis.ALL.stream().mapToLong(axis -> Math.round(place.get(axis)) * image.stride(axis)).sum();
    return Arrays.stream(region.voxels()).filter(voxel -> voxel == nearest).findAny();
  }

  /** An even organ's brightest voxel may lie near its rim, where the profile is a short chord. */
  private static double width(Voxels image, int top, int middle, Axis axis) {
    double half = image.values()[top] / 2.0;
    return IntStream.of(top, middle)
            .filter(start -> image.values()[start] > half)
            .mapToDouble(
                start ->
                    halfWidth(image, start, half, axis, -1)
                        + halfWidth(image, start, half, axis, 1))
            .max()
            .orElseThrow()
        * image.grid().get(axis).stepMm();
  }

  public Measurement plus(double more) {
    return new Measurement(name, iron + more, centreMm, fwhmMm, peak, voxels);
  }

  /** The mean width over the axes that have one. */
  public double meanFwhmMm() {
    return Axis.ALL.stream()
        .mapToDouble(fwhmMm::get)
        .filter(Double::isFinite)
        .average()
        .orElse(Double.NaN);
  }

  /**
   * Voxels from the start to where the profile first falls to half; NaN if the image ends first.
   */
  private static double halfWidth(Voxels image, int start, double half, Axis axis, int direction) {
    double before = image.values()[start];
    for (int steps = 1; ; steps++) {
      int voxel = image.neighbour(start, axis, steps * direction);
      if (voxel < 0) {
        return Double.NaN;
      }
      double value = image.values()[voxel];
      if (value <= half) {
        return steps - (half - value) / (before - value);
      }
      before = value;
    }
  }
}
