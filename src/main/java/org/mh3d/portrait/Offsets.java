package org.mh3d.portrait;

import java.util.Arrays;
import org.mh3d.base.BadInputException;
import org.mh3d.base.Parallel;
import org.mh3d.base.Robust;

/**
 * Estimates interference where there is no empty-bore scan. It takes most of each slab to be far
 * from iron, so that the median over the slab is the interference.
 */
final class Offsets {
  private static final int LEAST_SAMPLES = 24;

  /** Drift is the median slope between the medians of so many stretches of a slab's time. */
  private static final int STRETCHES = 8;

  private Offsets() {}

  static void remove(PortraitSettings.Offset kind, Raster raster, Amplitudes amplitudes) {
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
    Parallel.forEach(
        raster.slabs().size(),
        slab -> {
          int[] samples =
              Arrays.stream(raster.slabs().get(slab).samples()).sorted().distinct().toArray();
          for (float[] part : amplitudes.parts()) {
            double slope =
                kind == PortraitSettings.Offset.DRIFT && samples.length >= LEAST_SAMPLES
                    ? slope(part, samples)
                    : 0;
            double level = Robust.median(samples.length, i -> part[samples[i]] - slope * i);
            for (int i = 0; i < samples.length; i++) {
              part[samples[i]] -= (float) (level + slope * i);
            }
          }
        });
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
