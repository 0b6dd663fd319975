package org.mh3d.reconstruction.forward;

import java.util.stream.IntStream;
import org.mh3d.base.Lattice;
import org.mh3d.base.Planes;
import org.mh3d.base.Vec3;
import org.mh3d.portrait.PortraitGrid;

/** Whitened residual portraits, for sums of what noise does not explain. */
public final class ExcessResidual {

  private final PortraitGrid grid;
  private final Planes pixels;
  private final double noise;

  /** Takes stacked outputs, with zero where a pixel is missing, and the variance of their noise. */
  ExcessResidual(PortraitGrid grid, Planes pixels, double noise) {
    this.grid = grid;
    this.pixels = pixels;
    this.noise = noise;
  }

  /** Σ(r² − noise) over all outputs, with the focus in a box. */
  public double within(Vec3 centreMm, Vec3 reachMm) {
    Lattice box =
        Lattice.of(
            axis -> {
              double[] places = grid.along(axis);
              return IntStream.range(0, places.length)
                  .filter(i -> Math.abs(places[i] - centreMm.get(axis)) <= reachMm.get(axis))
                  .toArray();
            });
    double sum = 0;
    for (int first = 0; first < pixels.shape().nz(); first += grid.z().length) {
      for (int z : box.z()) {
        for (int y : box.y()) {
          for (int x : box.x()) {
            double value = pixels.get(x, y, first + z);
            sum += value == 0 ? 0 : value * value - noise;
          }
        }
      }
    }
    return sum;
  }
}
