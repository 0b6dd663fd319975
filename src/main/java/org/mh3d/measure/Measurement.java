package org.mh3d.measure;

import java.util.List;
import org.mh3d.base.Axis;
import org.mh3d.base.Vec3;
import org.mh3d.base.Volume;

/**
 * What one region holds. A figure that does not exist is NaN.
 *
 * @param iron the sum of its voxels, in the image's unit
 * @param centreMm its centre of mass
 * @param fwhmMm the full width at half maximum of the profiles through its brightest voxel
 * @param peak that voxel's value
 */
public record Measurement(
    String name, double iron, Vec3 centreMm, Vec3 fwhmMm, double peak, int voxels) {
  public static List<Measurement> of(Volume image, List<Region> regions) {
    Voxels voxels = Voxels.of(image);
    return regions.stream().map(region -> of(voxels, region)).toList();
  }

  static Measurement of(Voxels image, Region region) {
    float[] values = image.values();
    double iron = 0;
    double[] moment = new double[3];
    int brightest = -1;
    for (int voxel : region.voxels()) {
      iron += values[voxel];
      for (Axis axis : Axis.ALL) {
        moment[axis.index()] += values[voxel] * image.grid().get(axis).at(image.index(voxel, axis));
      }
      brightest = brightest < 0 || values[voxel] > values[brightest] ? voxel : brightest;
    }
    int top = brightest;
    double total = iron;
    double peak = top < 0 ? 0 : values[top];
    return new Measurement(
        region.name(),
        iron,
        Vec3.of(axis -> total > 0 ? moment[axis.index()] / total : Double.NaN),
        Vec3.of(
            axis ->
                peak > 0
                    ? (halfWidth(image, top, axis, -1) + halfWidth(image, top, axis, 1))
                        * image.grid().get(axis).stepMm()
                    : Double.NaN),
        peak,
        region.voxels().length);
  }

  /** The mean width over the axes that have one. */
  public double meanFwhmMm() {
    return Axis.ALL.stream()
        .mapToDouble(fwhmMm::get)
        .filter(Double::isFinite)
        .average()
        .orElse(Double.NaN);
  }

  /** Voxels from the peak to where the profile first falls to half; NaN if the image ends first. */
  private static double halfWidth(Voxels image, int peak, Axis axis, int direction) {
    double half = image.values()[peak] / 2.0;
    double before = image.values()[peak];
    for (int steps = 1; ; steps++) {
      int voxel = image.neighbour(peak, axis, steps * direction);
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
