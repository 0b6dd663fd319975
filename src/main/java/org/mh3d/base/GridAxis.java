package org.mh3d.base;

import java.util.Arrays;

/** Evenly spaced, ascending voxel centres along one axis. */
public record GridAxis(double firstMm, double stepMm, int size) {
  public GridAxis {
    if (size < 1 || !(stepMm > 0) || !Double.isFinite(firstMm + stepMm)) {
      throw new IllegalArgumentException(size + " voxels of " + stepMm + " mm from " + firstMm);
    }
  }

  public static GridAxis centred(double centreMm, double stepMm, int size) {
    return new GridAxis(centreMm - stepMm * (size - 1) / 2, stepMm, size);
  }

  public double at(double index) {
    return firstMm + index * stepMm;
  }

  /** The fractional index of a position. */
  public double indexOf(double positionMm) {
    return (positionMm - firstMm) / stepMm;
  }

  public double lastMm() {
    return at(size - 1);
  }

  public double centreMm() {
    return at((size - 1) / 2.0);
  }

  public double[] positions() {
    double[] positions = new double[size];
    Arrays.setAll(positions, this::at);
    return positions;
  }
}
