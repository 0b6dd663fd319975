package org.mh3d.portrait;

import org.mh3d.base.Axis;
import org.mh3d.base.Shape;
import org.mh3d.base.Vec3;

/**
 * The focus positions at which portraits are given, in mm and ascending. They are evenly spaced on
 * the two axes within a slab; slabs may lie anywhere.
 *
 * @param rimMm how far in from each edge the sweeps do not enclose the pixels; those are shown, but
 *     left out of fits
 */
public record PortraitGrid(double[] x, double[] y, double[] z, Axis slabAxis, Vec3 rimMm) {
  /** A grid with no rim. */
  public PortraitGrid(double[] x, double[] y, double[] z, Axis slabAxis) {
    this(x, y, z, slabAxis, Vec3.ZERO);
  }

  /** The number of pixels in the rim, at each end of an axis. */
  public int rimPixels(Axis axis) {
    double step = meanStepMm(axis);
    int pixels = step > 0 ? (int) Math.round(rimMm.get(axis) / step) : 0;
    return Math.min(pixels, along(axis).length / 4);
  }

  public double[] along(Axis axis) {
    return switch (axis) {
      case X -> x;
      case Y -> y;
      case Z -> z;
    };
  }

  PortraitGrid with(Axis axis, double[] others) {
    double[][] positions = {x, y, z};
    positions[axis.index()] = others;
    return new PortraitGrid(positions[0], positions[1], positions[2], slabAxis, rimMm);
  }

  public Shape shape() {
    return new Shape(x.length, y.length, z.length);
  }

  public int slabCount() {
    return along(slabAxis).length;
  }

  public double spanMm(Axis axis) {
    double[] positions = along(axis);
    return positions[positions.length - 1] - positions[0];
  }

  public double centreMm(Axis axis) {
    return along(axis)[0] + spanMm(axis) / 2;
  }

  /** The mean distance between neighbours, or 0 where there is one position. */
  public double meanStepMm(Axis axis) {
    return spanMm(axis) / Math.max(1, along(axis).length - 1);
  }
}
