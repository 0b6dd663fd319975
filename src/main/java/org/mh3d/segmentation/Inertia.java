package org.mh3d.segmentation;

import java.util.Arrays;
import org.mh3d.base.Axis;
import org.mh3d.base.Vec3;

/**
 * The sums of some voxels' iron times 1, x, y and z and their products, with places in voxels. They
 * add, so a source that grows is not summed again.
 */
record Inertia(double[] sums) {
  static Inertia of(int[] voxels, Voxels image) {
    double[] sums = new double[16];
    double[] place = {0, 0, 0, 1};
    for (int voxel : voxels) {
      for (Axis axis : Axis.ALL) {
        place[axis.index()] = image.index(voxel, axis);
      }
      for (int i = 0; i < sums.length; i++) {
        sums[i] += image.values()[voxel] * place[i / 4] * place[i % 4];
      }
    }
    return new Inertia(sums);
  }

  Inertia plus(Inertia other) {
    double[] both = new double[sums.length];
    Arrays.setAll(both, i -> sums[i] + other.sums[i]);
    return new Inertia(both);
  }

  private double mean(int one, int other) {
    return sums[4 * one + other] / sums[sums.length - 1];
  }

  Vec3 centre() {
    return Vec3.of(axis -> mean(axis.index(), 3));
  }

  /** The root mean square of the iron's distance from a line through its centre. */
  double spreadMm(Vec3 lineMm, Vec3 stepsMm) {
    Vec3 centre = centre();
    double sum = 0;
    for (Axis a : Axis.ALL) {
      for (Axis b : Axis.ALL) {
        double covariance = mean(a.index(), b.index()) - centre.get(a) * centre.get(b);
        double across = (a == b ? 1 : 0) - lineMm.get(a) * lineMm.get(b) / lineMm.dot(lineMm);
        sum += covariance * stepsMm.get(a) * stepsMm.get(b) * across;
      }
    }
    return Math.sqrt(Math.max(0, sum));
  }
}
