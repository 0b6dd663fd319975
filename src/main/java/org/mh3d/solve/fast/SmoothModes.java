package org.mh3d.solve.fast;

import java.util.Arrays;
import java.util.stream.IntStream;
import org.mh3d.base.Axis;
import org.mh3d.base.Lattice;
import org.mh3d.base.Planes;
import org.mh3d.base.Shape;
import org.mh3d.base.Vec3;
import org.mh3d.base.parallel.Parallel;
import org.mh3d.operator.LinearOperator;
import org.mh3d.operator.separable.Separable;

/**
 * The cosines within a box that the model sees best. With B their matrix, AᵀA is about B·S·Bᵀ there
 * for a diagonal S, plus a rest that is far weaker.
 */
final class SmoothModes {
  /** They go down to this share of the strongest. The price of slopes is as stiff as the rest. */
  private static final double WEAKEST = 1 / 2000.0;

  /** Factoring so many takes as long as a few steps. */
  private static final int MOST = 700;

  private final Shape shape;
  private final Lattice box;

  /** By axis and mode, its number of half periods. */
  private final int[][] waves = new int[3][];

  private final double[] strengths;
  private final double rest;
  private final LinearOperator transform;
  private final Planes heights;

  /** Takes a box within a lattice of some shape and strides. */
  SmoothModes(TransferFunction transfer, Shape shape, Vec3 strides, Lattice box) {
    this.shape = shape;
    this.box = box;
    Planes spectrum = transfer.over(Vec3.of(axis -> box.along(axis).length * strides.get(axis)));
    float[] all = spectrum.flat();
    float[] sorted = all.clone();
    Arrays.sort(sorted);
    double top = Math.max(Float.MIN_NORMAL, sorted[sorted.length - 1]);
    double least = Math.max(WEAKEST * top, sorted.length > MOST ? sorted[sorted.length - MOST] : 0);
    int[] modes = IntStream.range(0, all.length).filter(mode -> all[mode] > least).toArray();
    rest = modes.length == 0 ? 1 : least / top;
    strengths = Arrays.stream(modes).mapToDouble(mode -> all[mode] / top).toArray();
    for (Axis axis : Axis.ALL) {
      int[] own = Arrays.stream(modes).map(mode -> spectrum.shape().index(mode, axis)).toArray();
      waves[axis.index()] = own;
      Arrays.setAll(strengths, i -> strengths[i] * (own[i] == 0 ? 1 : 2) / box.along(axis).length);
    }
    transform = transform(1);
    heights = Planes.zeros(transform.range());
  }

  /** To the cosines up to some multiple of the modes' highest. */
  private LinearOperator transform(int multiple) {
    return Separable.of(
        axis -> {
          int[] places = box.along(axis);
          int highest = Arrays.stream(waves[axis.index()]).max().orElse(0);
          double[][] cosines = new double[multiple * highest + 1][shape.size(axis)];
          for (int j = 0; j < cosines.length; j++) {
            for (int i = 0; i < places.length; i++) {
              cosines[j][places[i]] = Math.cos(Math.PI * j * (i + 0.5) / places.length);
            }
          }
          return cosines;
        },
        1);
  }

  /** A mode's entry of S, as a share of ‖A‖². */
  double strength(int mode) {
    return strengths[mode];
  }

  /** The norm of the rest, as a share of ‖A‖². */
  double rest() {
    return rest;
  }

  /** Bᵀ·image. */
  double[] analyse(Planes image) {
    transform.forward(image, heights);
    double[] products = new double[strengths.length];
    Arrays.setAll(products, i -> heights.get(waves[0][i], waves[1][i], waves[2][i]));
    return products;
  }

  /** Writes B·amounts into an image. */
  void synthesise(double[] amounts, Planes image) {
    Arrays.stream(heights.data()).forEach(plane -> Arrays.fill(plane, 0));
    for (int i = 0; i < amounts.length; i++) {
      heights.set(waves[0][i], waves[1][i], waves[2][i], (float) amounts[i]);
    }
    transform.adjoint(heights, image);
  }

  /**
   * The lower triangle of Bᵀ·diag(weight)·B. A product of two cosines is the mean of those of their
   * sum and their difference, so one transform of the weight gives it all.
   */
  double[][] overlaps(Planes weight) {
    Planes sums = transform(2).forward(weight);
    double[][] overlaps = new double[strengths.length][];
    Parallel.forEach(overlaps.length, i -> overlaps[i] = overlaps(sums, i));
    return overlaps;
  }

  private double[] overlaps(Planes sums, int mode) {
    int width = sums.shape().nx();
    double[] row = new double[mode + 1];
    for (int other = 0; other <= mode; other++) {
      int left = Math.abs(waves[0][mode] - waves[0][other]);
      int right = waves[0][mode] + waves[0][other];
      int near = width * Math.abs(waves[1][mode] - waves[1][other]);
      int far = width * (waves[1][mode] + waves[1][other]);
      for (int sign = -1; sign <= 1; sign += 2) {
        float[] plane = sums.data()[Math.abs(waves[2][mode] + sign * waves[2][other])];
        row[other] +=
            ((double) plane[near + left]
                    + plane[near + right]
                    + plane[far + left]
                    + plane[far + right])
                / 8;
      }
    }
    return row;
  }
}
