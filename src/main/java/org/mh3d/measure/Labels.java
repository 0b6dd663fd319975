package org.mh3d.measure;

import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.stream.IntStream;
import org.mh3d.base.Affine;
import org.mh3d.base.BadInputException;
import org.mh3d.base.Numbers;
import org.mh3d.base.Planes;
import org.mh3d.base.Shape;
import org.mh3d.base.Vec3;

/** The regions of a label image, in which each organ's voxels hold its number and the rest 0. */
public final class Labels {
  /** Atlases have hundreds; an image with more values shows brightness. */
  private static final int MOST_LABELS = 1000;

  private Labels() {}

  /**
   * A region for each label but 0, in their order. A voxel has the label at its centre.
   *
   * @param name what messages call the labels
   * @param toLabels from the indices of the image to measure, which has this shape, to the labels'
   */
  public static List<Region> regions(String name, Planes labels, Shape shape, Affine toLabels) {
    Map<Integer, IntStream.Builder> voxels = present(name, labels);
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
        int label = inside ? (int) labels.get((int) x, (int) y, (int) z) : 0;
        IntStream.Builder region = label == 0 ? null : voxels.get(label);
        if (region != null) {
          region.add(row * shape.nx() + column);
        }
      }
    }
    return voxels.entrySet().stream()
        .map(label -> new Region("label " + label.getKey(), label.getValue().build().toArray()))
        .toList();
  }

  private static Map<Integer, IntStream.Builder> present(String name, Planes labels) {
    Map<Integer, IntStream.Builder> voxels = new TreeMap<>();
    float last = 0;
    for (float[] plane : labels.data()) {
      for (float value : plane) {
        if (value == 0 || value == last) {
          continue;
        }
        last = value;
        voxels.computeIfAbsent((int) value, label -> IntStream.builder());
        if (value != Math.rint(value) || value < 0 || voxels.size() > MOST_LABELS) {
          throw new BadInputException(
              "%s is no label image: it holds %s. Give one with a whole number for each organ, and 0 elsewhere."
                  .formatted(
                      name,
                      voxels.size() > MOST_LABELS
                          ? "over " + MOST_LABELS + " values"
                          : Numbers.brief(value)));
        }
      }
    }
    if (voxels.isEmpty()) {
      throw new BadInputException(
          name + " holds only 0, so it labels nothing. Draw the organs first.");
    }
    return voxels;
  }
}
