package org.mh3d.calibration.point;

import java.util.Arrays;
import java.util.Optional;
import java.util.stream.IntStream;
import org.mh3d.base.Axis;
import org.mh3d.base.Lattice;
import org.mh3d.base.Planes;
import org.mh3d.base.Shape;
import org.mh3d.base.Vec3;
import org.mh3d.base.parallel.Parallel;
import org.mh3d.portrait.Portrait;
import org.mh3d.portrait.PortraitGrid;
import org.mh3d.portrait.Portraits;
import org.mh3d.scan.Pass;
import org.mh3d.scan.Scanner;

/**
 * The brightest feature of some portraits.
 *
 * @param pixels enough pixels around it to fit a point source quickly
 */
public record Spot(Vec3 centreMm, Lattice pixels) {
  /** Pixels above this share of the peak's energy outline the feature. */
  private static final double OUTLINE = 0.2;

  /** The tails, which tell core sizes apart, lie within this many outlines. */
  private static final double TAILS = 3;

  /** About so many pixels a channel are fitted. */
  private static final double PIXELS = 3000;

  /** Finds it within a region, or anywhere. */
  public static Spot of(Portraits portraits, Optional<Planes> region) {
    Planes energy = energy(portraits, region);
    PortraitGrid grid = portraits.grid();
    int[] peak = peak(energy);
    Scanner scanner = portraits.scanner();
    // The lobes of one source lie within the drive's reach of it, or a little more for a weak
    // drive.
    double lobesMt =
        2.5 * scanner.passes().stream().mapToDouble(Pass::amplitudeMt).max().orElseThrow() + 6;
    Lattice near =
        Lattice.of(
            axis ->
                within(
                    grid.along(axis),
                    grid.along(axis)[peak[axis.index()]],
                    lobesMt / Math.abs(scanner.gradientTeslaPerM().get(axis)),
                    Integer.MAX_VALUE));
    Planes local = near.pick(energy);
    float level = (float) (OUTLINE * energy.get(peak[0], peak[1], peak[2]));
    double[][] profiles = profiles(local, level);
    double[] centre = new double[3];
    double[] radius = new double[3];
    for (Axis axis : Axis.ALL) {
      int a = axis.index();
      double[] positions = near.pick(axis, grid.along(axis));
      double total = Arrays.stream(profiles[a]).sum();
      centre[a] =
          total > 0
              ? IntStream.range(0, positions.length)
                      .mapToDouble(i -> positions[i] * profiles[a][i])
                      .sum()
                  / total
              : grid.centreMm(axis);
      radius[a] =
          grid.meanStepMm(axis)
              + IntStream.range(0, positions.length)
                  .filter(i -> profiles[a][i] > 0)
                  .mapToDouble(i -> Math.abs(positions[i] - centre[a]))
                  .max()
                  .orElse(0);
    }
    long scanned = Axis.ALL.stream().filter(axis -> grid.along(axis).length > 1).count();
    int most = (int) Math.pow(PIXELS, 1.0 / Math.max(1, scanned)) + 1;
    return new Spot(
        new Vec3(centre[0], centre[1], centre[2]),
        Lattice.of(
            axis ->
                within(
                    grid.along(axis),
                    centre[axis.index()],
                    TAILS * radius[axis.index()] + 1e-6,
                    most)));
  }

  /** The sum of |d|² over the channels; 0 where missing or outside the region. */
  public static Planes energy(Portraits portraits, Optional<Planes> region) {
    Planes energy = Planes.zeros(portraits.grid().shape());
    Parallel.forEach(
        energy.data().length,
        z -> {
          float[] sum = energy.data()[z];
          for (Portrait portrait : portraits.channels()) {
            addSquares(portrait.inPhase().data()[z], sum);
            Planes quadrature = portrait.quadrature();
            if (quadrature != null) {
              addSquares(quadrature.data()[z], sum);
            }
          }
          if (region.isPresent()) {
            for (int i = 0; i < sum.length; i++) {
              sum[i] = region.get().data()[z][i] > 0 ? sum[i] : 0;
            }
          }
        });
    return energy;
  }

  private static void addSquares(float[] values, float[] sum) {
    for (int i = 0; i < sum.length; i++) {
      sum[i] += Float.isNaN(values[i]) ? 0 : values[i] * values[i];
    }
  }

  /** The (x, y, z) index of the largest value. */
  public static int[] peak(Planes values) {
    int plane = 0;
    int pixel = 0;
    float[][] data = values.data();
    for (int z = 0; z < data.length; z++) {
      for (int i = 0; i < data[z].length; i++) {
        if (data[z][i] > data[plane][pixel]) {
          plane = z;
          pixel = i;
        }
      }
    }
    return new int[] {pixel % values.shape().nx(), pixel / values.shape().nx(), plane};
  }

  private static double[][] profiles(Planes energy, float level) {
    Shape shape = energy.shape();
    double[][] profiles = {new double[shape.nx()], new double[shape.ny()], new double[shape.nz()]};
    for (int z = 0; z < shape.nz(); z++) {
      for (int i = 0; i < shape.planeSize(); i++) {
        double above = Math.max(0, energy.data()[z][i] - level);
        profiles[0][i % shape.nx()] += above;
        profiles[1][i / shape.nx()] += above;
        profiles[2][z] += above;
      }
    }
    return profiles;
  }

  /** At most so many of the positions near a centre, thinned from the outside in. */
  private static int[] within(double[] positions, double centre, double radius, int most) {
    int[] all =
        IntStream.range(0, positions.length)
            .filter(i -> Math.abs(positions[i] - centre) <= radius)
            .toArray();
    if (all.length <= most) {
      return all;
    }
    int middle =
        IntStream.range(0, all.length)
            .filter(i -> positions[all[i]] >= centre)
            .findFirst()
            .orElse(all.length - 1);
    return IntStream.range(0, most)
        .map(
            i -> {
              double t = 2.0 * i / (most - 1) - 1;
              return all[
                  middle
                      + (int)
                          Math.round(
                              t
                                  * (0.6 + 0.4 * t * t)
                                  * (t < 0 ? middle : all.length - 1 - middle))];
            })
        .distinct()
        .toArray();
  }
}
