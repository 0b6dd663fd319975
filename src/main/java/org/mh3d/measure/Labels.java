package org.mh3d.measure;

import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import org.mh3d.base.Affine;
import org.mh3d.base.BadInputException;
import org.mh3d.base.Numbers;
import org.mh3d.base.Planes;
import org.mh3d.base.Shape;
import org.mh3d.base.Vec3;

/** The regions of a label image, in which each organ's voxels hold its number and the rest 0. */
public final class Labels {
  /**
   * An image with more values is an atlas only if they lie in patches; else it shows brightness.
   */
  private static final int MANY_LABELS = 1000;

  private static final int MOST_LABELS = 0xffff;

  /** Whole numbers that were saved with a scale come back this well. */
  private static final double ROUNDING = 0.01;

  private Labels() {}

  /**
   * For each layer, the voxels of each label but 0. A voxel has the label at its centre.
   *
   * @param name what messages call the labels
   * @param toLabels from the indices of the image to measure, which has this shape, to the labels'
   */
  public static List<Map<Float, int[]>> voxels(
      String name, List<Planes> layers, Shape shape, Affine toLabels) {
    List<Map<Float, int[]>> all =
        layers.stream().map(labels -> voxels(name, labels, shape, toLabels)).toList();
    if (all.stream().allMatch(Map::isEmpty)) {
      throw new BadInputException(
          name + " holds only 0, so it labels nothing. Draw the organs first.");
    }
    return all;
  }

  private static Map<Float, int[]> voxels(
      String name, Planes labels, Shape shape, Affine toLabels) {
    Map<Float, IntStream.Builder> voxels = present(name, labels);
    Shape own = labels.shape();
    Vec3 step = toLabels.x();
    for (int row = 0; row < shape.ny() * shape.nz(); row++) {
      int plane = row / shape.ny();
      Vec3 first = toLabels.apply(new Vec3(0, row % shape.ny(), plane));
      for (int column = 0; column < shape.nx(); column++) {
        long x = Math.round(first.x() + column * step.x());
        long y = Math.round(first.y() + column * step.y());
        long z = Math.round(first.z() + column * step.z());
        boolean inside = (x | y | z) >= 0 && x < own.nx() && y < own.ny() && z < own.nz();
        float label = inside ? label(labels.get((int) x, (int) y, (int) z)) : 0;
        IntStream.Builder region = label == 0 ? null : voxels.get(label);
        if (region != null) {
          region.add(row * shape.nx() + column);
        }
      }
    }
    Map<Float, int[]> built = new HashMap<>();
    voxels.forEach((label, region) -> built.put(label, region.build().toArray()));
    return built;
  }

  /** Programs that resample a label image fill its surroundings with NaN. */
  private static float label(float stored) {
    float whole = (float) Math.rint(stored);
    return Float.isNaN(stored) ? 0 : Math.abs(stored - whole) < ROUNDING ? whole : stored;
  }

  private static Map<Float, IntStream.Builder> present(String name, Planes labels) {
    Map<Float, IntStream.Builder> voxels = new HashMap<>();
    float last = 0;
    for (float[] plane : labels.data()) {
      for (float stored : plane) {
        float value = label(stored);
        if (value == 0 || value == last) {
          continue;
        }
        last = value;
        voxels.computeIfAbsent(value, label -> IntStream.builder());
        if (value != Math.rint(value) || value < 0 || Float.isInfinite(value)) {
          throw noLabels(name, Numbers.brief(value));
        } else if (voxels.size() > MOST_LABELS) {
          throw noLabels(name, "over " + MOST_LABELS + " values");
        }
      }
    }
    if (voxels.size() > MANY_LABELS && !liesInPatches(labels)) {
      throw noLabels(name, voxels.size() + " values that change from voxel to voxel");
    }
    return voxels;
  }

  /** Whether most labelled voxels have the label of the one before them, along some axis. */
  private static boolean liesInPatches(Planes labels) {
    int columns = labels.shape().nx();
    long balance = 0;
    for (int z = 0; z < labels.shape().nz(); z++) {
      float[] plane = labels.data()[z];
      for (int i = 0; i < plane.length; i++) {
        boolean joined =
            (i > 0 && plane[i - 1] == plane[i])
                || (i >= columns && plane[i - columns] == plane[i])
                || (z > 0 && labels.data()[z - 1][i] == plane[i]);
        balance += plane[i] == 0 ? 0 : joined ? 1 : -1;
      }
    }
    return balance > 0;
  }

  private static BadInputException noLabels(String name, String held) {
    return new BadInputException(
        "%s is no label image: it holds %s. Give one with a whole number for each organ, and 0 elsewhere."
            .formatted(name, held));
  }
}
