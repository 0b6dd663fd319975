package org.mh3d.solve.fast;

import java.util.Arrays;
import org.mh3d.base.Axis;
import org.mh3d.base.Numbers;
import org.mh3d.base.Planes;
import org.mh3d.base.Shape;
import org.mh3d.base.kernel.Elementwise;
import org.mh3d.base.parallel.Parallel;
import org.mh3d.solve.Level;
import org.mh3d.solve.SparsityWeight;

/**
 * Chooses λ so that the smoothness term costs some noise variances for each neighbourhood that
 * holds a source: it then flattens only what the data do not ask for. Small sources get little,
 * since widening them also inflates them; filled regions get much, since they would otherwise be
 * striped.
 */
final class AutoLambda {
  private static final double FOR_POINTS = 3;
  private static final double FOR_REGIONS = 30;

  /** A neighbourhood counts as half occupied with so many detection limits in it. */
  private static final double OCCUPYING = 10;

  /**
   * How alike neighbouring local amounts are around a point, as the coarse level shows it, and
   * around a region several neighbourhoods wide.
   */
  private static final double POINT_LIKENESS = 0.85;

  private static final double REGION_LIKENESS = 0.93;

  /**
   * However noisy the scan: the first inflates a point by under 2%, and the second smooths a region
   * over about one length.
   */
  private static final double MOST_FOR_POINTS = 1e-6;

  private static final double MOST_FOR_REGIONS = 1e-3;

  private AutoLambda() {}

  /** Zero for an empty image. */
  static double of(Level level, SparsityWeight weights, Planes image, Planes amounts) {
    Shape shape = image.shape();
    double roughness =
        weights.scales().squaredNorm()
            / level.voxelsEach()
            * Parallel.sum(
                shape.nz(),
                z -> {
                  float[] plane = new float[shape.planeSize()];
                  level.smoothness().addTo(plane, 1, image.data(), z);
                  return Elementwise.dot(plane, image.data()[z]);
                });
    if (!(roughness > 0)) {
      return 0;
    }
    double occupied = 0;
    double half = OCCUPYING * weights.limit();
    for (float amount : amounts.flat()) {
      occupied += amount / (amount + half);
    }
    double filled = filled(amounts);
    double allowance =
        FOR_POINTS
            * Math.pow(FOR_REGIONS / FOR_POINTS, filled)
            * occupied
            * weights.noise()
            * weights.noise();

    return Numbers.rounded(
        Math.min(
            MOST_FOR_POINTS * Math.pow(MOST_FOR_REGIONS / MOST_FOR_POINTS, filled),
            allowance / roughness));
  }

  /** From 0 where the iron lies in points to 1 where it fills regions. */
  static double filled(Planes amounts) {
    double share = (likeness(amounts) - POINT_LIKENESS) / (REGION_LIKENESS - POINT_LIKENESS);
    return share > 0 ? Math.min(1, share) : 0;
  }

  /** The mean correlation of the local amounts with their neighbours along the axes. */
  private static double likeness(Planes amounts) {
    Shape shape = amounts.shape();
    float[] all = amounts.flat();
    int[] strides = {1, shape.nx(), shape.planeSize()};
    // The outermost neighbourhoods lie beyond the mesh, so little wraps from one row to the next.
    return Axis.ALL.stream()
            .filter(axis -> shape.size(axis) > 1)
            .mapToDouble(
                axis -> {
                  int stride = strides[axis.index()];
                  return Elementwise.dot(
                      Arrays.copyOf(all, all.length - stride),
                      Arrays.copyOfRange(all, stride, all.length));
                })
            .average()
            .orElse(0)
        / Elementwise.dot(all, all);
  }
}
