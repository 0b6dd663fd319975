package org.mh3d.measure;

import java.util.BitSet;
import java.util.Optional;
import java.util.stream.IntStream;
import org.apache.commons.math3.analysis.solvers.BrentSolver;
import org.apache.commons.math3.distribution.TDistribution;
import org.apache.commons.math3.special.Erf;
import org.mh3d.base.Axis;
import org.mh3d.base.Planes;
import org.mh3d.base.Vec3;
import org.mh3d.base.Volume;
import org.mh3d.base.math.Robust;
import org.mh3d.segmentation.Voxels;

/**
 * The noise of another program's image, as sources are found in it: smoothed by one voxel. It is
 * taken to be Gaussian and alike everywhere, with a grain of any size.
 *
 * @param level the background that it lies on
 * @param deviation its standard deviation
 * @param threshold the height above that level which its highest peak passes with the chance {@link
 *     #FALSE_ALARM}
 */
public record Noise(double level, double deviation, double threshold) {
  /** The chance that an image of noise alone lists a source. */
  public static final double FALSE_ALARM = 0.001;

  /** With fewer grains than this, noise cannot be told from the slopes of a source. */
  private static final double FEWEST_GRAINS = 12;

  /** Two quantiles give a deviation as well as the squares of a fifth as many values would. */
  private static final double VALUES_A_DEGREE = 5;

  /** A grain's full width at half maximum, times the noise's slope over its deviation. */
  private static final double GRAIN = Math.sqrt(4 * Math.log(2));

  /** Empty if the image shows no noise, or too little of it to judge. NaN values are left out. */
  public static Optional<Noise> of(Volume image) {
    double level = levelOf(image.values());
    Voxels raw = Voxels.of(image);
    Voxels known = new Voxels(image.grid(), new float[raw.values().length]);
    for (int voxel = 0; voxel < raw.values().length; voxel++) {
      known.values()[voxel] = Float.isFinite(image.values().get(voxel)) ? 1 : 0;
      raw.values()[voxel] -= (float) level * known.values()[voxel];
    }
    Voxels smooth = raw.smoothed();
    BitSet inner = inner(known.smoothed().values());
    int[] voxels = inner.stream().toArray();
    float[] values = smooth.values();

    double middle = Robust.median(voxels.length, i -> values[voxels[i]]);
    double deviation = Robust.lowerSpread(voxels.length, i -> values[voxels[i]]);
    if (!(deviation > 0)) {
      return Optional.empty();
    }
    double count = IntStream.range(0, values.length).filter(i -> known.values()[i] > 0).count();
    long axes = Axis.ALL.stream().filter(axis -> image.grid().get(axis).size() > 1).count();
    double filled = Math.pow(count / values.length, 1.0 / axes);
    Vec3 sides =
        Vec3.of(
            axis ->
                filled
                    * (image.grid().get(axis).size() - 1)
                    * slope(smooth, inner, voxels, axis, middle)
                    / deviation);
    double grains =
        Axis.ALL.stream()
            .mapToDouble(axis -> Math.max(1, sides.get(axis) / GRAIN))
            .reduce(voxels.length / count, (a, b) -> a * b);
    return grains < FEWEST_GRAINS
        ? Optional.empty()
        : Optional.of(new Noise(level, deviation, deviation * highestPeak(sides, grains)));
  }

  /** The background. Most of an MPI image is empty, so it is the median of what is not NaN. */
  public static double levelOf(Planes image) {
    float[] all = image.flat();
    int[] known = IntStream.range(0, all.length).filter(i -> Float.isFinite(all[i])).toArray();
    return Robust.median(known.length, i -> all[known[i]]);
  }

  /** The voxels that smoothing does not dim by what lies beyond an edge. */
  private static BitSet inner(float[] weights) {
    double most = IntStream.range(0, weights.length).mapToDouble(i -> weights[i]).max().orElse(0);
    BitSet inner = new BitSet();
    for (int voxel = 0; voxel < weights.length; voxel++) {
      inner.set(voxel, weights[voxel] > 0.99 * most);
    }
    return inner;
  }

  /** The standard deviation of the step to the next voxel, in the image's lower half. */
  private static double slope(Voxels image, BitSet inner, int[] voxels, Axis axis, double middle) {
    float[] values = image.values();
    return Robust.spread(
        voxels.length,
        i -> {
          int next = image.neighbour(voxels[i], axis, 1);
          return next >= 0 && inner.get(next) && values[next] + values[voxels[i]] < 2 * middle
              ? values[next] - values[voxels[i]]
              : Double.NaN;
        });
  }

  /** In deviations, and widened by Student's t, since few grains tell their deviation poorly. */
  private static double highestPeak(Vec3 sides, double grains) {
    double height =
        new BrentSolver().solve(200, at -> Math.log(peaksAbove(at, sides) / FALSE_ALARM), 2, 12);
    return -new TDistribution(Math.min(grains, Robust.ENOUGH) / VALUES_A_DEGREE, 1e-6)
        .inverseCumulativeProbability(tail(height));
  }

  /**
   * The expected Euler characteristic of what a Gaussian random field in a box holds above a
   * height, which for a great height is the chance of any peak there.
   *
   * @param sides the box's, times the field's slope over its deviation
   */
  private static double peaksAbove(double height, Vec3 sides) {
    double turn = 2 * Math.PI;
    double edges = sides.x() + sides.y() + sides.z();
    double faces = sides.x() * sides.y() + sides.y() * sides.z() + sides.z() * sides.x();
    double volume = sides.x() * sides.y() * sides.z();
    return tail(height)
        + Math.exp(-height * height / 2)
            / turn
            * (edges + faces * height / Math.sqrt(turn) + volume * (height * height - 1) / turn);
  }

  private static double tail(double height) {
    return Erf.erfc(height / Math.sqrt(2)) / 2;
  }

  /** That of the image once its level is subtracted and it is multiplied. */
  public Noise levelled(double factor) {
    return new Noise(0, factor * deviation, factor * threshold);
  }
}
