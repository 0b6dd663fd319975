package org.mh3d.reconstruction.forward;

import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.SplittableRandom;
import java.util.stream.IntStream;
import org.mh3d.base.Axis;
import org.mh3d.base.Lattice;
import org.mh3d.base.Planes;
import org.mh3d.base.Shape;
import org.mh3d.base.Vec3;
import org.mh3d.base.kernel.Elementwise;
import org.mh3d.base.math.Robust;
import org.mh3d.base.parallel.Parallel;
import org.mh3d.portrait.PortraitGrid;
import org.mh3d.scan.Scanner;
import org.mh3d.scan.Turn;
import org.mh3d.solve.Problem;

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
   * @param noise the variance that they were weighed for; the residual may show that it is less, or
   *     a little more
   */
  ExcessResidual(PortraitGrid grid, Optional<Scanner> turning, Planes pixels, double noise) {
    this.grid = grid;
    this.turning = turning;
    this.pixels = pixels;
    int outputs = pixels.shape().nz() / grid.z().length;
    noises = new double[outputs];
    Parallel.forEach(
        outputs,
        o -> noises[o] = Math.min(Problem.MOST_NOISE * noise, variance(pixels.part(o, outputs))));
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

  /** Σ(r² − noise) over all pixels. */
  public double total() {
    return Elementwise.dotAll(pixels.data(), pixels.data())
        - Arrays.stream(noises).sum() * grid.shape().voxels();
  }

  /** Σ(r² − noise) at each place along an axis of the portraits, and no less than 0. */
  public double[] along(Axis axis) {
    Shape shape = grid.shape();
    double[] sums = new double[shape.size(axis)];
    for (int output = 0; output < noises.length; output++) {
      Planes part = pixels.part(output, noises.length);
      for (int pixel = 0; pixel < shape.voxels(); pixel++) {
        sums[shape.index(pixel, axis)] += beyondNoise(part.get(pixel), output);
      }
    }
    return Arrays.stream(sums).map(sum -> Math.max(0, sum)).toArray();
  }

  /** The same for each channel, with its quadrature part. */
  public double[] byChannel(int channels) {
    double[] sums = new double[channels];
    for (int output = 0; output < noises.length; output++) {
      for (float value : pixels.part(output, noises.length).flat()) {
        sums[output % channels] += beyondNoise(value, output);
      }
    }
    return Arrays.stream(sums).map(sum -> Math.max(0, sum)).toArray();
  }

  /** The energy that a constant in each output would take away. */
  public double ofLevels() {
    return IntStream.range(0, noises.length)
        .mapToDouble(
            output -> Math.pow(pixels.part(output, noises.length).sum(), 2) / grid.shape().voxels())
        .sum();
  }

  private double beyondNoise(float[] plane, int row, int[] columns, int output) {
    double sum = 0;
    for (int x : columns) {
      sum += beyondNoise(plane[row + x], output);
    }
    return sum;
  }

  private double beyondNoise(double value, int output) {
    return value == 0 ? 0 : value * value - noises[output];
  }

  /**
   * Σ(r² − noise) over all outputs, with the focus in a box, less three times its chance scatter.
   */
  public double within(Vec3 centreMm, Vec3 reachMm) {
    double[] sums = new double[2];
    add(centreMm, reachMm, sums);
    return sums[0] - 3 * Math.sqrt(sums[1]);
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
        float[] plane = pixels.data()[output * grid.z().length + z];
        for (int y : box.y()) {
          sums[0] += beyondNoise(plane, y * pixels.shape().nx(), box.x(), output);
        }
      }
      sums[1] += 2 * noises[output] * box.shape().voxels();
    }
  }
}
