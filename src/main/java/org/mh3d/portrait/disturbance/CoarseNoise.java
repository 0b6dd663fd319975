package org.mh3d.portrait.disturbance;

import java.util.ArrayList;
import java.util.List;
import java.util.SplittableRandom;
import java.util.function.IntToDoubleFunction;
import org.mh3d.base.math.Robust;
import org.mh3d.portrait.raster.Raster;
import org.mh3d.portrait.raster.ScanLayout;
import org.mh3d.scan.Scanner;

/**
 * The noise at the scale of a PSF, as the white noise that would equal it there. It comes from
 * means over that scale, differenced both along and across the sweeps, which leaves little of the
 * iron.
 */
public final class CoarseNoise {
  /** About the field over which a usual tracer's PSF falls to a half. */
  private static final double SCALE_MT = 3;

  private static final int PROBES = 600;
  private static final int LEAST_INDEPENDENT = 150;

  /** The estimate scatters by a tenth, and a smaller excess changes little. */
  private static final double CLEAR_EXCESS = 1.4;

  /** A normal variable's size has these quartiles. */
  private static final double LOWER_QUARTILE = 0.3186;

  private static final double UPPER_QUARTILE = 1.1503;

  /** Noise is the same everywhere; what iron leaves has quartiles this much further apart. */
  private static final double UNEVEN = 1.3;

  /** Up to this share of the strong amplitudes may be left of the iron everywhere. */
  private static final double NEGLIGIBLE = 2e-3;

  private static final int[] DIFFERENCE = {-1, 3, -3, 1};

  /** The sum of its squares. */
  private static final int GAIN = 20;

  private final int width;

  /** Four sweeps each, which run the same way. */
  private final List<int[][]> fours = new ArrayList<>();

  private long independent;

  public CoarseNoise(ScanLayout layout, Scanner scanner, int pass) {
    Raster raster = layout.raster();
    double stepMt =
        layout.sampling().stepMm() * Math.abs(scanner.gradientTeslaPerM().get(raster.fast()));
    width = (int) Math.max(1, Math.min(1e6, Math.rint(SCALE_MT / stepMt)));
    for (Raster.Slab slab : raster.slabs()) {
      List<Raster.Sweep> sweeps = slab.sweeps();
      for (int s = 0; slab.pass() == pass && s + 6 < sweeps.size(); s++) {
        int[][] four = {
          sweeps.get(s).samples(),
          sweeps.get(s + 2).samples(),
          sweeps.get(s + 4).samples(),
          sweeps.get(s + 6).samples()
        };
        if (room(four) > 0) {
          fours.add(four);
          independent += room(four) / width;
        }
      }
    }
  }

  private int room(int[][] four) {
    int shortest = Integer.MAX_VALUE;
    for (int[] samples : four) {
      shortest = Math.min(shortest, samples.length);
    }
    return shortest - DIFFERENCE.length * width + 1;
  }

  /** A channel's noise: that from sample to sample, unless this one is clearly larger. */
  public double of(float[] real, float[] imaginary, double fineVolts) {
    if (independent < LEAST_INDEPENDENT || !(fineVolts > 0)) {
      return fineVolts;
    }
    double[] re = new double[PROBES];
    double[] im = new double[PROBES];
    double cos = 0;
    double sin = 0;
    SplittableRandom random = new SplittableRandom(0);
    for (int i = 0; i < PROBES; i++) {
      int[][] four = fours.get(random.nextInt(fours.size()));
      int first = random.nextInt(room(four));
      re[i] = difference(real, four, first);
      im[i] = difference(imaginary, four, first);
      cos += re[i] * re[i] - im[i] * im[i];
      sin += 2 * re[i] * im[i];
    }
    // What is left of the iron sets a phase, and the noise is read at right angles to it.
    double phase = Math.atan2(sin, cos) / 2;
    double[] sizes = new double[PROBES];
    for (int i = 0; i < PROBES; i++) {
      sizes[i] = Math.abs(Math.cos(phase) * im[i] - Math.sin(phase) * re[i]);
    }
    IntToDoubleFunction size = i -> sizes[i];
    double lower = Robust.quantile(PROBES, size, 0.25) / LOWER_QUARTILE;
    return lower > CLEAR_EXCESS * fineVolts
            && Robust.quantile(PROBES, size, 0.75) / UPPER_QUARTILE < UNEVEN * lower
            && lower
                > NEGLIGIBLE
                    * Robust.quantile(real.length, i -> Math.hypot(real[i], imaginary[i]), 0.999)
        ? Robust.spread(PROBES, size)
        : fineVolts;
  }

  /** White noise keeps its size in this. */
  private double difference(float[] values, int[][] four, int first) {
    double sum = 0;
    for (int s = 0; s < DIFFERENCE.length; s++) {
      for (int b = 0; b < DIFFERENCE.length; b++) {
        sum +=
            DIFFERENCE[s]
                * DIFFERENCE[b]
                * Raster.mean(values, four[s], first + b * width, first + (b + 1) * width);
      }
    }
    return sum * Math.sqrt(width) / GAIN;
  }
}
