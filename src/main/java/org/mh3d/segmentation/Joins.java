package org.mh3d.segmentation;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.stream.IntStream;
import org.mh3d.base.Axis;
import org.mh3d.base.Vec3;

/**
 * Joins to an organ the caps and layers that a watershed cuts off it. Iron that is even along the
 * drive is seen mostly by its ends, so those may stand out as hills.
 */
final class Joins {
  /** A cap has this share of its iron in voxels that touch the organ's; a close pair has less. */
  private static final double CAP = 0.1;

  /**
   * The two discs of a small ball lie 1.4 times their spread apart, and the closest points that
   * part 2.2 times.
   */
  private static final double DISC_SPREADS = 1.8;

  private Joins() {}

  /** Takes and gives the voxels of each source, largest first. */
  static List<int[]> joined(List<int[]> sources, Voxels image) {
    int[] owners = new int[image.values().length];
    Arrays.fill(owners, -1);
    List<int[]> joined = new ArrayList<>();
    for (int[] source : sources) {
      double iron = image.sum(source);
      int owner =
          contacts(source, owners, image).entrySet().stream()
              .filter(
                  contact ->
                      belongs(
                          source, contact.getValue() / iron, joined.get(contact.getKey()), image))
              .max(Map.Entry.comparingByValue())
              .map(Map.Entry::getKey)
              .orElse(joined.size());
      Arrays.stream(source).forEach(voxel -> owners[voxel] = owner);
      if (owner == joined.size()) {
        joined.add(source);
      } else {
        joined.set(
            owner,
            IntStream.concat(Arrays.stream(joined.get(owner)), Arrays.stream(source))
                .sorted()
                .toArray());
      }
    }
    return joined;
  }

  /**
   * By larger source whose outline it touches, the iron that lies face to face with its own; the
   * lesser of each two voxels.
   */
  private static Map<Integer, Double> contacts(int[] source, int[] owners, Voxels image) {
    Map<Integer, Double> contacts = new TreeMap<>();
    for (int voxel : source) {
      for (int side = 0; side < 6; side++) {
        int other = image.neighbour(voxel, Axis.ALL.get(side / 2), side % 2 * 2 - 1);
        if (other >= 0 && owners[other] >= 0) {
          contacts.merge(
              owners[other],
              (double) Math.max(0, Math.min(image.values()[voxel], image.values()[other])),
              Double::sum);
        }
      }
    }
    return contacts;
  }

  private static boolean belongs(int[] piece, double touching, int[] organ, Voxels image) {
    return touching > CAP || !dipParts(piece, organ, image) || areDiscs(piece, organ, image);
  }

  /** Whether both are wide across the line between them, as the slices of one ball are. */
  private static boolean areDiscs(int[] one, int[] other, Voxels image) {
    Vec3 apart = image.centreOf(other).minus(image.centreOf(one));
    Vec3 line = inMm(apart, image);
    double spread = Math.sqrt(spreadMm(one, line, image) * spreadMm(other, line, image));
    return line.length() < DISC_SPREADS * spread;
  }

  /** The root mean square of the iron's distance from a line through its centre. */
  private static double spreadMm(int[] voxels, Vec3 line, Voxels image) {
    Vec3 centre = image.centreOf(voxels);
    double sum = 0;
    for (int voxel : voxels) {
      Vec3 away = inMm(image.place(voxel).minus(centre), image);
      sum +=
          image.values()[voxel] * (away.dot(away) - Math.pow(away.dot(line), 2) / line.dot(line));
    }
    return Math.sqrt(Math.max(0, sum / image.sum(voxels)));
  }

  private static Vec3 inMm(Vec3 voxels, Voxels image) {
    return Vec3.of(axis -> voxels.get(axis) * image.grid().get(axis).stepMm());
  }

  /**
   * Whether their iron, summed across the line between them, falls to half. Lumps average out in
   * that.
   */
  private static boolean dipParts(int[] one, int[] other, Voxels image) {
    Vec3 from = image.centreOf(one);
    Vec3 line = image.centreOf(other).minus(from);
    int steps = (int) Math.max(1, Math.rint(line.length()));
    double[] profile = new double[steps + 1];
    for (int voxel : IntStream.concat(Arrays.stream(one), Arrays.stream(other)).toArray()) {
      double at = steps * image.place(voxel).minus(from).dot(line) / line.dot(line);
      for (int step = (int) Math.max(0, Math.floor(at));
          step <= Math.min(steps, Math.ceil(at));
          step++) {
        profile[step] += image.values()[voxel] * (1 - Math.abs(at - step));
      }
    }
    return Arrays.stream(profile).min().orElseThrow() < Math.min(profile[0], profile[steps]) / 2;
  }
}
