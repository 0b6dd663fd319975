package org.mh3d.measure;

import org.mh3d.base.Axis;
import org.mh3d.base.Shape;
import org.mh3d.base.Volume;
import org.mh3d.solve.Problem;

/** Iron that is even along the drive gives no harmonics, so it is known mainly from its ends. */
public final class Evenness {

  private Evenness() {}

  /**
   * The share of an image's iron that is even along an axis, as far to both sides as a scan
   * resolves. Takes ℓ on that axis.
   */
  public static double along(Volume image, Axis axis, double lengthMm) {
    Shape shape = image.grid().shape();
    int reach =
        (int)
            Math.min(
                shape.size(axis),
                Math.ceil(Problem.RESOLUTION * lengthMm / image.grid().get(axis).stepMm()));
    int stride = axis == Axis.X ? 1 : axis == Axis.Y ? shape.nx() : shape.planeSize();
    double even = 0;
    double all = Double.MIN_NORMAL;
    for (int voxel : image.values().positive()) {
      int place = shape.index(voxel, axis);
      float least = place >= reach && place + reach < shape.size(axis) ? Float.MAX_VALUE : 0;
      for (int step = -reach; least > 0 && step <= reach; step++) {
        least = Math.min(least, image.values().get(voxel + step * stride));
      }
      even += Math.max(0, least);
      all += image.values().get(voxel);
    }
    return even / all;
  }
}
