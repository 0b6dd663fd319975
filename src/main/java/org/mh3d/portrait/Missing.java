package org.mh3d.portrait;

import java.util.Set;
import org.mh3d.base.Axis;
import org.mh3d.base.BadInputException;
import org.mh3d.base.Planes;
import org.mh3d.base.Shape;
import org.mh3d.base.Vec3;

/** Marks data as missing, with NaN, so that it does not count as zero signal. */
public final class Missing {
  private Missing() {}

  /** The portraits without these slabs, counted from 0. */
  public static Portraits slabs(Portraits portraits, Set<Integer> fromZero) {
    PortraitGrid grid = portraits.grid();
    for (int slab : fromZero) {
      if (slab < 0 || slab >= grid.slabCount()) {
        throw new BadInputException(
            portraits.name()
                + " has slabs 1 to "
                + grid.slabCount()
                + "; asked to leave out slab "
                + (slab + 1)
                + ".");
      }
    }
    return along(portraits, grid.slabAxis(), fromZero);
  }

  /** The portraits without some places along an axis. */
  public static Portraits along(Portraits portraits, Axis axis, Set<Integer> fromZero) {
    Shape shape = portraits.grid().shape();
    Planes marks = Planes.zeros(shape);
    for (int z = 0; z < shape.nz(); z++) {
      for (int y = 0; y < shape.ny(); y++) {
        for (int x = 0; x < shape.nx(); x++) {
          marks.set(x, y, z, fromZero.contains((int) new Vec3(x, y, z).get(axis)) ? 1 : 0);
        }
      }
    }
    return where(portraits, marks);
  }

  /** The portraits without the pixels at which a mask is above 0. */
  public static Portraits where(Portraits portraits, Planes mask) {
    Planes marks = mask.copy();
    for (float[] plane : marks.data()) {
      for (int i = 0; i < plane.length; i++) {
        plane[i] = plane[i] > 0 ? Float.NaN : 0;
      }
    }
    return portraits.withChannels(
        portraits.channels().stream()
            .map(portrait -> portrait.map(part -> part.plus(1, marks)))
            .toList());
  }

  /** The share of the pixels that are missing. */
  public static double share(Planes image) {
    long missing = 0;
    for (float[] plane : image.data()) {
      for (float value : plane) {
        missing += Float.isNaN(value) ? 1 : 0;
      }
    }
    return missing / (double) image.shape().voxels();
  }
}
