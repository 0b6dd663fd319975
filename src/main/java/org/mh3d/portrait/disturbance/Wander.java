package org.mh3d.portrait.disturbance;

import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import org.mh3d.base.math.Robust;
import org.mh3d.base.parallel.Parallel;
import org.mh3d.portrait.raster.Raster;

/**
 * Finds harmonics that wander. Wander gives each sweep a level of its own, flat along the sweep and
 * of any phase. The tails of iron give levels too, but those change along the sweep and keep a
 * phase.
 */
public final class Wander {
  /** A sweep is read as the means of stretches. With few, a row of vials would look flat. */
  private static final int LEAST_STRETCHES = 4;

  private static final int MOST_STRETCHES = 8;
  private static final int STRETCH_SAMPLES = 3;

  private static final int LEAST_SWEEPS = 16;

  /** More sweeps than this tell no more. */
  private static final int ENOUGH_SWEEPS = 256;

  /** Levels count as wander if they scatter this much more than noise and tails explain. */
  private static final double CONTRAST = 3;

  /**
   * Below this share of the strongest change along a sweep, the filter's errors may pass for it.
   */
  private static final double NEGLIGIBLE = 1e-4;

  /** The second harmonic's tails fill a scan, and with a tracer that lags they pass for wander. */
  private static final int LOWEST_JUDGED = 3;

  /** From here on, tails fall so steeply that wander shows beside much stronger iron. */
  private static final int LOWEST_STEEP = 5;

  /**
   * The least share of the largest level that wander must reach. Alone, it reaches about a third.
   */
  private static final double BESIDE_WIDE_TAILS = 0.2;

  private static final double BESIDE_STEEP_TAILS = 0.04;

  private final List<int[]> sweeps = new ArrayList<>();
  private final int stretches;

  public Wander(Raster raster, int pass) {
    List<int[]> all = raster.sweepsOf(pass, STRETCH_SAMPLES * LEAST_STRETCHES);
    int count = Math.min(all.size(), ENOUGH_SWEEPS);
    for (int i = 0; i < count; i++) {
      sweeps.add(all.get(Parallel.startOf(i, count, all.size())));
    }
    stretches =
        sweeps.stream()
            .mapToInt(sweep -> sweep.length / STRETCH_SAMPLES)
            .reduce(MOST_STRETCHES, Math::min);
  }

  /** One sweep's mean, and the scatter of its stretches about that as a covariance. */
  private record Line(double re, double im, double reRe, double imIm, double reIm) {
    static Line of(int[] samples, int stretches, float[] real, float[] imaginary) {
      double[] sums = new double[5];
      for (int s = 0; s < stretches; s++) {
        int from = Parallel.startOf(s, stretches, samples.length);
        int to = Parallel.startOf(s + 1, stretches, samples.length);
        double re = Raster.mean(real, samples, from, to);
        double im = Raster.mean(imaginary, samples, from, to);
        sums[0] += re / stretches;
        sums[1] += im / stretches;
        sums[2] += re * re;
        sums[3] += im * im;
        sums[4] += re * im;
      }
      return new Line(
          sums[0],
          sums[1],
          (sums[2] - stretches * sums[0] * sums[0]) / (stretches - 1),
          (sums[3] - stretches * sums[1] * sums[1]) / (stretches - 1),
          (sums[4] - stretches * sums[0] * sums[1]) / (stretches - 1));
    }

    double variance() {
      return reRe + imIm;
    }
  }

  /** The standard deviation of a channel's wander in either part; 0 if none shows. */
  public double of(int harmonic, float[] real, float[] imaginary, double noiseVolts) {
    if (sweeps.size() < LEAST_SWEEPS || harmonic < LOWEST_JUDGED) {
      return 0;
    }
    List<Line> lines = new ArrayList<>();
    for (int[] samples : sweeps) {
      lines.add(Line.of(samples, stretches, real, imaginary));
    }
    lines.sort(Comparator.comparingDouble(Line::variance));
    List<Line> quiet = lines.subList(0, lines.size() / 2);
    double noise =
        Math.max(
            noiseVolts / Math.sqrt(sweeps.get(sweeps.size() / 2).length),
            NEGLIGIBLE * Math.sqrt(lines.get(lines.size() - 1).variance()));
    // A tracer that lags has one phase near the iron and another in its tails.
    return Math.min(
        across(phase(lines), lines, noise, harmonic), across(phase(quiet), lines, noise, harmonic));
  }

  /** The direction, up to π, in which values change along the sweeps. */
  private static double phase(List<Line> lines) {
    double cos = 0;
    double sin = 0;
    for (Line line : lines) {
      cos += line.reRe - line.imIm;
      sin += 2 * line.reIm;
    }
    return Math.atan2(sin, cos) / 2;
  }

  /**
   * From the parts at right angles to a phase, of lines that are sorted with the quietest first.
   */
  private double across(double phase, List<Line> lines, double noise, int harmonic) {
    double cos = Math.cos(phase);
    double sin = Math.sin(phase);
    int quiet = lines.size() / 2;
    double[] levels = new double[lines.size()];
    double usualChange = 0;
    double largestChange = 0;
    for (int i = 0; i < levels.length; i++) {
      Line line = lines.get(i);
      levels[i] = cos * line.im - sin * line.re;
      double change = cos * cos * line.imIm + sin * sin * line.reRe - 2 * cos * sin * line.reIm;
      usualChange += i < quiet ? change / quiet : 0;
      largestChange = Math.max(largestChange, change);
    }
    double middle = Robust.median(quiet, i -> levels[i]);
    double spread = Robust.spread(quiet, i -> levels[i] - middle);
    double largestLevel = 0;
    for (double level : levels) {
      largestLevel = Math.max(largestLevel, Math.abs(level - middle));
    }
    double tails =
        harmonic < LOWEST_STEEP
            ? Math.max(BESIDE_WIDE_TAILS * largestLevel, Math.sqrt(largestChange))
            : BESIDE_STEEP_TAILS * largestLevel;
    double explained = Math.max(noise * noise, usualChange - (stretches - 1) * noise * noise);
    return spread > Math.max(tails, CONTRAST * Math.sqrt(explained)) ? spread : 0;
  }
}
