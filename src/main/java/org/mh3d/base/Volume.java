package org.mh3d.base;

import net.imglib2.RandomAccessibleInterval;
import net.imglib2.type.numeric.real.FloatType;

/** An image with its place in the scanner: columns x, rows y, planes z. */
public record Volume(Grid grid, Planes values) {
  public Volume {
    if (!grid.shape().equals(values.shape())) {
      throw new IllegalArgumentException(
          "A grid of " + grid.shape() + " for values of " + values.shape());
    }
  }

  public static Volume zeros(Grid grid) {
    return new Volume(grid, Planes.zeros(grid.shape()));
  }

  /** The values as an ImgLib2 image, with no copy. */
  public RandomAccessibleInterval<FloatType> img() {
    return values.img();
  }
}
