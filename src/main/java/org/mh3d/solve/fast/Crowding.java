package org.mh3d.solve.fast;

import java.util.Arrays;
import java.util.BitSet;
import java.util.List;
import java.util.stream.IntStream;
import org.mh3d.base.Axis;
import org.mh3d.base.Lattice;
import org.mh3d.base.Planes;
import org.mh3d.base.Shape;
import org.mh3d.base.Vec3;
import org.mh3d.operator.Diagonal;
import org.mh3d.operator.LinearOperator;
import org.mh3d.operator.separable.Separable;

/**
 * Tells points from lines and filled space, and keeps the mask within which regions are allowed.
 * With n the image blurred by one length, mean(n)²/mean(n²) is the share of a window that is
 * filled. It is 1 in even iron and falls by a known factor for each dimension that the iron lacks.
 * Regions are allowed around iron that has over half the mesh's dimensions.
 */
final class Crowding {
  private final Shape mesh;
  private final Vec3 relativeSteps;
  private final Lattice centres;
  private final LinearOperator window;
  private final LinearOperator reach;
  private final long axes;

  /** The window's mean for the least iron that may be a region. */
  private final double leastMean;

  /** For each axis and place on the mesh, the nearest centre. */
  private final int[][] nearest = new int[3][];

  /** Positive at the centres where regions are allowed. */
  private final Planes allowed;

  private final BitSet[] extent = {new BitSet(), new BitSet(), new BitSet()};

  /** Takes the detection limit. */
  Crowding(Shape mesh, Vec3 relativeSteps, double limit) {
    this.mesh = mesh;
    this.relativeSteps = relativeSteps;
    centres = Lattice.every(mesh, Vec3.of(axis -> Math.max(1, Math.floor(1.1 * voxels(axis, 1)))));
    window = blur(centres, centres, Tuning.WINDOW_LENGTHS, 3);
    reach = blur(centres, centres, Tuning.MARGIN_LENGTHS, 1);
    allowed = Planes.zeros(centres.shape());
    Planes one = Planes.zeros(centres.shape());
    one.add(0, 1);
    leastMean = Tuning.LEAST_REGION * limit * window.forward(one).get(0);
    axes = Axis.ALL.stream().filter(axis -> mesh.size(axis) > 2).count();
    for (Axis axis : Axis.ALL) {
      int[] places = centres.along(axis);
      int stride = places.length > 1 ? places[1] - places[0] : 1;
      nearest[axis.index()] = new int[mesh.size(axis)];
      Arrays.setAll(
          nearest[axis.index()],
          i ->
              Math.max(
                  0, Math.min(places.length - 1, Math.round((i - places[0]) / (float) stride))));
    }
  }

  /** So many lengths, in voxels. */
  private double voxels(Axis axis, double lengths) {
    return Math.min(mesh.size(axis), lengths / relativeSteps.get(axis));
  }

  /** Sums under Gaussians of a width in lengths, which are cut at some standard deviations. */
  LinearOperator blur(Lattice from, Lattice to, double width, double cut) {
    return Separable.of(
        axis -> {
          int[] sources = from.along(axis);
          int[] targets = to.along(axis);
          double deviation = Math.max(0.5, voxels(axis, width));
          int stride = targets.length > 1 && to.equals(centres) ? targets[1] - targets[0] : 1;
          double height = mesh.size(axis) > 1 ? stride / deviation / Math.sqrt(2 * Math.PI) : 1;
          double[][] rows = new double[targets.length][sources.length];
          for (int r = 0; r < targets.length; r++) {
            for (int c = 0; c < sources.length; c++) {
              double distance = (sources[c] - targets[r]) / deviation;
              rows[r][c] =
                  Math.abs(distance) <= cut ? height * Math.exp(-distance * distance / 2) : 0;
            }
          }
          return rows;
        },
        1);
  }

  /**
   * What an image is made of.
   *
   * @param dimension the mean over its iron: about 0 for points and 1 for lines
   * @param filling the centres at which it fills space
   */
  record Texture(double dimension, int[] filling) {}

  /** Judges an image of some voxels. */
  Texture textureOf(Lattice voxels, Planes image) {
    double largest = Math.max(1e-30, image.largestSize());
    Planes blurred = blur(voxels, centres, 1, 3).forward(image.times(1 / largest));
    Planes means = window.forward(blurred);
    Planes squares = window.forward(new Diagonal(List.of(blurred)).forward(blurred));
    double width = Tuning.WINDOW_LENGTHS * Tuning.WINDOW_LENGTHS;
    double eachDimension = Math.log((width + 1) / Math.sqrt(2 * width + 1));
    IntStream.Builder filling = IntStream.builder();
    double sum = 0;
    double weights = Double.MIN_NORMAL;
    for (int centre : blurred.positive()) {
      // Squares of the faintest traces underflow.
      if (blurred.get(centre) > 1e-10) {
        double share = Math.pow(means.get(centre), 2) / squares.get(centre);
        double dimension = axes + Math.log(share) / eachDimension;
        sum += blurred.get(centre) * dimension;
        weights += blurred.get(centre);
        if (dimension > axes / 2.0 && means.get(centre) * largest > leastMean) {
          filling.add(centre);
        }
      }
    }
    return new Texture(sum / weights, filling.build().toArray());
  }

  /** Allows regions around iron that fills space, and says whether that is anywhere new. */
  boolean allowAround(Texture texture) {
    Planes filling = Planes.zeros(centres.shape());
    for (int centre : texture.filling) {
      filling.add(centre, 1);
    }
    return texture.filling.length > 0 && allow(reach.forward(filling).positive());
  }

  /** With no penalty on them, regions are all there is. */
  void allowEverywhere() {
    allow(IntStream.range(0, (int) centres.shape().voxels()).toArray());
  }

  private boolean allow(int[] some) {
    boolean grown = false;
    BitSet[] used = {new BitSet(), new BitSet(), new BitSet()};
    for (int centre : some) {
      grown |= allowed.get(centre) == 0;
      allowed.add(centre, 1);
      Axis.ALL.forEach(axis -> used[axis.index()].set(centres.shape().index(centre, axis)));
    }
    for (int a = 0; a < 3; a++) {
      for (int i = 0; i < nearest[a].length; i++) {
        extent[a].set(i, extent[a].get(i) || used[a].get(nearest[a][i]));
      }
    }
    return grown;
  }

  boolean allowsAny() {
    return !extent[0].isEmpty();
  }

  boolean allows(int x, int y, int z) {
    return allowed.get(nearest[0][x], nearest[1][y], nearest[2][z]) > 0;
  }

  boolean allows(int voxel) {
    return allows(mesh.index(voxel, Axis.X), mesh.index(voxel, Axis.Y), mesh.index(voxel, Axis.Z));
  }

  /** The places along an axis at which regions are allowed somewhere. */
  BitSet extent(Axis axis) {
    return (BitSet) extent[axis.index()].clone();
  }
}
