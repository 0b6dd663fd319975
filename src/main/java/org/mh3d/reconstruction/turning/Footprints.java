package org.mh3d.reconstruction.turning;

import org.mh3d.base.parallel.Parallel;

/**
 * Where some columns of voxels fall across a line, at each of its angles. A column is shared among
 * three bins by a quadratic B-spline, as in the gridding of a non-uniform Fourier transform.
 *
 * @param firsts by angle and column, the first of its bins
 * @param rests the same for its place within a bin, from 0 to 1
 * @param count how many bins there are; an odd number, with the middle one at zero
 * @param spline tap after tap, the three terms of its weight as a polynomial in the rest
 */
record Footprints(int[][] firsts, float[][] rests, int count, float[] spline) {
  static final int TAPS = 3;

  private static final float[] SPLINE = {0.5f, -1, 0.5f, 0.5f, 1, -1, 0, 0, 0.5f};

  /**
   * With the fewest bins that hold every column, up to some number.
   *
   * @param places on each axis of the slice, those of the columns, in bins from the axis of
   *     rotation
   * @param directions by angle, how far across the line a step on each of those axes goes
   * @param shift how far the axis of rotation lies from the middle bin
   */
  static Footprints of(double[][] places, double[][] directions, double shift, int most) {
    double reach = 0;
    for (int column = 0; column < places[0].length; column++) {
      reach =
          Math.max(
              reach, places[0][column] * places[0][column] + places[1][column] * places[1][column]);
    }
    int count = Math.min(most, 2 * (int) (Math.sqrt(reach) + Math.abs(shift)) + TAPS + 2);
    int columns = places[0].length;
    Footprints all =
        new Footprints(
            new int[directions.length][columns],
            new float[directions.length][columns],
            count,
            SPLINE);
    Parallel.forEach(
        directions.length,
        angle -> all.place(angle, places, directions[angle], shift + count / 2.0 - 1));
    return all;
  }

  private void place(int angle, double[][] places, double[] direction, double origin) {
    double last = count - TAPS + 0.999;
    for (int column = 0; column < places[0].length; column++) {
      double place = origin + places[0][column] * direction[0] + places[1][column] * direction[1];
      // Only a shift can carry a corner of the mesh past the bins.
      place = place < 0 ? 0 : place > last ? last : place;
      firsts[angle][column] = (int) place;
      rests[angle][column] = (float) (place - (int) place);
    }
  }

  /** The height that the spline leaves of a wave of so many radians a bin. */
  static double height(double radians) {
    return Math.pow(Math.sin(radians / 2) / (radians / 2), TAPS);
  }

  /** With the weights' derivatives by the shift, times some factor. */
  Footprints sloped(double factor) {
    float[] slopes = new float[spline.length];
    for (int at = 0; at < slopes.length; at += TAPS) {
      slopes[at] = (float) factor * spline[at + 1];
      slopes[at + 1] = 2 * (float) factor * spline[at + 2];
    }
    return new Footprints(firsts, rests, count, slopes);
  }

  int columns() {
    return firsts[0].length;
  }

  int angles() {
    return firsts.length;
  }

  /** Writes the weights of a column's bins, some step apart. */
  void weigh(float rest, float[] weights, int first, int step) {
    weights[first] = spline[0] + rest * (spline[1] + rest * spline[2]);
    weights[first + step] = spline[3] + rest * (spline[4] + rest * spline[5]);
    weights[first + 2 * step] = spline[6] + rest * (spline[7] + rest * spline[8]);
  }
}
