package org.mh3d.segmentation;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.stream.Stream;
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

  /** A source, as the hills that it has been joined from. */
  private record Body(List<int[]> hills, Inertia inertia) {
    Body plus(Body other) {
      return new Body(
          Stream.concat(hills.stream(), other.hills.stream()).toList(),
          inertia.plus(other.inertia));
    }

    int[] voxels() {
      return hills.size() == 1
          ? hills.get(0)
          : hills.stream().flatMapToInt(Arrays::stream).sorted().toArray();
    }
  }

  private Joins() {}

  /** Takes and gives the voxels of each source, largest first. */
  static List<int[]> joined(List<int[]> sources, Voxels image) {
    int[] owners = new int[image.values().length];
    Arrays.fill(owners, -1);
    List<Body> joined = new ArrayList<>();
    for (int[] source : sources) {
      Body own = new Body(List.of(source), Inertia.of(source, image));
      double iron = image.sum(source);
      int owner =
          contacts(source, owners, image).entrySet().stream()
              .filter(
                  contact ->
                      belongs(own, contact.getValue() / iron, joined.get(contact.getKey()), image))
              .max(Map.Entry.comparingByValue())
              .map(Map.Entry::getKey)
              .orElse(joined.size());
      Arrays.stream(source).forEach(voxel -> owners[voxel] = owner);
      if (owner == joined.size()) {
        joined.add(own);
      } else {
        joined.set(owner, joined.get(owner).plus(own));
      }
    }
    return joined.stream().map(Body::voxels).toList();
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

  private static boolean belongs(Body piece, double touching, Body organ, Voxels image) {
    return touching > CAP
        || areDiscs(piece.inertia, organ.inertia, image.grid().stepsMm())
        || !dipParts(piece, organ, image);
  }

  /** Whether both are wide across the line between them, as the slices of one ball are. */
  private static boolean areDiscs(Inertia one, Inertia other, Vec3 stepsMm) {
    Vec3 apart = other.centre().minus(one.centre());
    Vec3 line = Vec3.of(axis -> apart.get(axis) * stepsMm.get(axis));
    return line.length()
        < DISC_SPREADS * Math.sqrt(one.spreadMm(line, stepsMm) * other.spreadMm(line, stepsMm));
  }

  /**
   * Whether their iron, summed across the line between them, falls to half. Lumps average out in
   * that.
   */
  private static boolean dipParts(Body one, Body other, Voxels image) {
    Vec3 from = one.inertia.centre();
    Vec3 line = other.inertia.centre().minus(from);
    int steps = (int) Math.max(1, Math.rint(line.length()));
    double[] profile = new double[steps + 1];
    for (int[] hill : one.plus(other).hills) {
      for (int voxel : hill) {
        double at = steps * image.place(voxel).minus(from).dot(line) / line.dot(line);
        for (int step = (int) Math.max(0, Math.floor(at));
            step <= Math.min(steps, Math.ceil(at));
            step++) {
          profile[step] += image.values()[voxel] * (1 - Math.abs(at - step));
        }
      }
    }
    return Arrays.stream(profile).min().orElseThrow() < Math.min(profile[0], profile[steps]) / 2;
  }
}
