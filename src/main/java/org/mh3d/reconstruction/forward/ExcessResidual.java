package org.mh3d.reconstruction.forward;

import java.util.List;
import java.util.Optional;
import java.util.SplittableRandom;
import java.util.stream.IntStream;
import org.mh3d.base.Axis;
import org.mh3d.base.Lattice;
import org.mh3d.base.Planes;
import org.mh3d.base.Vec3;
import org.mh3d.base.math.Robust;
import org.mh3d.base.parallel.Parallel;
import org.mh3d.portrait.PortraitGrid;
import org.mh3d.scan.Scanner;
import org.mh3d.scan.Turn;

/** Whitened residual portraits, for sums of what noise does not explain. */
public final class ExcessResidual {

  /** So many pixels give a variance to 4%. */
  private static final int SAMPLES = 4000;

  private final PortraitGrid grid;
  private final Optional<Scanner> turning;
  private final Planes pixels;
  private final double[] noises;

  /**
   * Takes stacked outputs, with zero where a pixel is missing.
   *
   * @param noise the variance that they were weighed for; the residual may show that it is less
   */
  ExcessResidual(PortraitGrid grid, Optional<Scanner> turning, Planes pixels, double noise) {
    this.grid = grid;
    this.turning = turning;
    this.pixels = pixels;
    int outputs = pixels.shape().nz() / grid.z().length;
    noises = new double[outputs];
    Parallel.forEach(outputs, o -> noises[o] = Math.min(noise, variance(pixels.part(o, outputs))));
  }

  private static double variance(Planes output) {
    int voxels = (int) output.shape().voxels();
    double[] some =
        new SplittableRandom(1)
            .ints(Math.min(voxels, SAMPLES), 0, voxels)
            .mapToDouble(output::get)
            .filter(value -> value != 0)
            .toArray();
    return some.length == 0 ? 0 : Math.pow(Robust.spread(some.length, i -> some[i]), 2);
  }

  /** Σ(r² − noise) over all outputs, with the focus in a box, less twice its chance scatter. */
  public double within(Vec3 centreMm, Vec3 reachMm) {
    double[] sums = new double[2];
    add(centreMm, reachMm, sums);
    return sums[0] - 2 * Math.sqrt(sums[1]);
  }

  private void add(Vec3 centreMm, Vec3 reachMm, double[] sums) {
    if (turning.isEmpty()) {
      addBox(centreMm, reachMm, sums);
      return;
    }
    Axis line = turning.get().lineAxis();
    Axis bore = turning.get().bore();
    List<Turn> turns = turning.get().turns();
    Vec3 reach =
        Vec3.of(
            axis ->
                axis == line
                    ? 0
                    : Math.max(reachMm.get(axis), axis == bore ? 0 : reachMm.get(line)));
    for (int angle = 0; angle < turns.size(); angle++) {
      int number = angle;
      addBox(
          Vec3.of(axis -> axis == line ? number : turns.get(number).toMagnet(centreMm).get(axis)),
          reach,
          sums);
    }
  }

  /** Adds to the excess, and to the variance that noise alone gives it. */
  private void addBox(Vec3 centreMm, Vec3 reachMm, double[] sums) {
    Lattice box =
        Lattice.of(
            axis -> {
              double[] places = grid.along(axis);
              return IntStream.range(0, places.length)
                  .filter(i -> Math.abs(places[i] - centreMm.get(axis)) <= reachMm.get(axis))
                  .toArray();
            });
    for (int output = 0; output < noises.length; output++) {
      for (int z : box.z()) {
        for (int y : box.y()) {
          for (int x : box.x()) {
            double value = pixels.get(x, y, output * grid.z().length + z);
            sums[0] += value == 0 ? 0 : value * value - noises[output];
          }
        }
      }
      sums[1] += 2 * noises[output] * box.shape().voxels();
    }
  }
}
