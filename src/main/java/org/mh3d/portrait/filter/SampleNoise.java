package org.mh3d.portrait.filter;

import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import org.mh3d.base.math.Robust;
import org.mh3d.portrait.Window;
import org.mh3d.portrait.raster.Raster;

/** The noise of one sample, from differences along the sweeps that are too fine for any tracer. */
public final class SampleNoise {
  /** The sixth difference. */
  private static final double[] DIFFERENCE = {1, -6, 15, -20, 15, -6, 1};

  /** With fewer differences, signal cannot be told from noise. */
  private static final int LEAST_COUNT = 200;

  private final List<int[]> sweeps;
  private final double gain;

  /** Takes the filter's window, or none if each sample is a period's own coefficient. */
  public SampleNoise(Raster raster, int pass, Optional<Window> window) {
    sweeps = raster.sweepsOf(pass, DIFFERENCE.length);
    gain =
        window
            .map(kind -> HarmonicFilter.noiseGain(kind, DIFFERENCE))
            .orElseGet(() -> Math.sqrt(Arrays.stream(DIFFERENCE).map(d -> d * d).sum()));
  }

  /** The standard deviation in either part; 0 if it cannot be told. */
  public double of(float[] real, float[] imaginary) {
    int perSweep =
        sweeps.stream().mapToInt(samples -> samples.length - DIFFERENCE.length + 1).max().orElse(0);
    int count = sweeps.size() * perSweep;
    return count < LEAST_COUNT
        ? 0
        : Robust.spread(
                2 * count,
                i ->
                    difference(
                        i % 2 == 0 ? real : imaginary,
                        sweeps.get(i / 2 / perSweep),
                        i / 2 % perSweep))
            / gain;
  }

  private static double difference(float[] values, int[] samples, int first) {
    if (first + DIFFERENCE.length > samples.length) {
      return Double.NaN;
    }
    double sum = 0;
    for (int j = 0; j < DIFFERENCE.length; j++) {
      sum += DIFFERENCE[j] * values[samples[first + j]];
    }
    return sum;
  }
}
