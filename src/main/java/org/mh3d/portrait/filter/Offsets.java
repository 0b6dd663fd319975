package org.mh3d.portrait.filter;

import java.util.Arrays;
import java.util.List;
import java.util.stream.Collectors;
import org.mh3d.base.BadInputException;
import org.mh3d.base.math.Robust;
import org.mh3d.base.parallel.Parallel;
import org.mh3d.portrait.PortraitSettings;
import org.mh3d.portrait.raster.Raster;

/**
 * Estimates interference where there is no empty-bore scan, from the median over each slab.
 *
 * <p>The iron's own tails fill a slab and pass for an offset, so the part in phase with the iron
 * gets one level for all slabs. That is good enough to look at and to calibrate from; a
 * reconstruction fits what is left along with the iron.
 */
public final class Offsets {
  private static final int LEAST_SAMPLES = 24;

  /** Drift is the median slope between the medians of so many stretches of a slab's time. */
  private static final int STRETCHES = 8;

  /** Each slab's samples in the order of time. */
  private final List<int[]> slabs;

  private final boolean drifts;

  private Offsets(List<int[]> slabs, boolean drifts) {
    this.slabs = slabs;
    this.drifts = drifts;
  }

  public static void remove(
      PortraitSettings.Offset kind, Raster raster, List<Integer> harmonics, Amplitudes amplitudes) {
    if (kind == PortraitSettings.Offset.NONE) {
      return;
    }
    if (raster.fullest().sampleCount() < LEAST_SAMPLES) {
      throw new BadInputException(
          "An offset cannot be estimated from slabs of "
              + raster.fullest().sampleCount()
              + " samples; it takes "
              + LEAST_SAMPLES
              + ". Give an empty-bore scan instead.");
    }
    float[][] parts = amplitudes.parts();
    for (List<Raster.Slab> pass :
        raster.slabs().stream().collect(Collectors.groupingBy(Raster.Slab::pass)).values()) {
      Offsets offsets =
          new Offsets(
              pass.stream()
                  .map(slab -> Arrays.stream(slab.samples()).sorted().distinct().toArray())
                  .toList(),
              kind == PortraitSettings.Offset.DRIFT);
      Parallel.forEach(
          parts.length / 2,
          pair ->
              offsets.remove(
                  parts[2 * pair], parts[2 * pair + 1], harmonics.get(pair % harmonics.size())));
    }
  }

  private void remove(float[] real, float[] imaginary, int harmonic) {
    double phase = ironPhase(real, imaginary);
    turn(real, imaginary, -phase);
    double level =
        harmonic % 2 == 0
            ? levelAtTheIron(real)
            : Robust.median(slabs.size(), slab -> median(real, slabs.get(slab)));
    slabs.stream().flatMapToInt(Arrays::stream).forEach(sample -> real[sample] -= (float) level);
    removeFromEachSlab(imaginary);
    turn(real, imaginary, phase);
  }

  /** The direction, up to π, along which the values scatter within the slabs. */
  private double ironPhase(float[] real, float[] imaginary) {
    double cos = 0;
    double sin = 0;
    for (int[] samples : slabs) {
      double realLevel = median(real, samples);
      double imaginaryLevel = median(imaginary, samples);
      for (int sample : samples) {
        double re = real[sample] - realLevel;
        double im = imaginary[sample] - imaginaryLevel;
        cos += re * re - im * im;
        sin += 2 * re * im;
      }
    }
    return Math.atan2(sin, cos) / 2;
  }

  /**
   * An even harmonic's tails have opposite signs on the two sides of the iron, so they cancel among
   * the slabs near it.
   */
  private double levelAtTheIron(float[] values) {
    double sum = 0;
    double weights = Double.MIN_NORMAL;
    for (int[] samples : slabs) {
      double level = median(values, samples);
      double weight =
          Arrays.stream(samples).mapToDouble(sample -> Math.pow(values[sample] - level, 2)).sum();
      sum += weight * level;
      weights += weight;
    }
    return weights > Double.MIN_NORMAL ? sum / weights : median(values, slabs.get(0));
  }

  private void turn(float[] real, float[] imaginary, double angle) {
    float cos = (float) Math.cos(angle);
    float sin = (float) Math.sin(angle);
    for (int[] samples : slabs) {
      for (int sample : samples) {
        float re = real[sample];
        real[sample] = cos * re - sin * imaginary[sample];
        imaginary[sample] = sin * re + cos * imaginary[sample];
      }
    }
  }

  private void removeFromEachSlab(float[] values) {
    for (int[] samples : slabs) {
      double slope = drifts && samples.length >= LEAST_SAMPLES ? slope(values, samples) : 0;
      double level = Robust.median(samples.length, i -> values[samples[i]] - slope * i);
      for (int i = 0; i < samples.length; i++) {
        values[samples[i]] -= (float) (level + slope * i);
      }
    }
  }

  private static double median(float[] values, int[] samples) {
    return Robust.median(samples.length, i -> values[samples[i]]);
  }

  private static double slope(float[] values, int[] samples) {
    int length = samples.length / STRETCHES;
    double[] medians = new double[STRETCHES];
    Arrays.setAll(
        medians, stretch -> Robust.median(length, i -> values[samples[stretch * length + i]]));
    return Robust.median(
        STRETCHES * STRETCHES,
        pair -> {
          int a = pair / STRETCHES;
          int b = pair % STRETCHES;
          return a > b ? (medians[a] - medians[b]) / ((a - b) * length) : Double.NaN;
        });
  }
}
