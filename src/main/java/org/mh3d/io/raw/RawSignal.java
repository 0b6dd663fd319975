package org.mh3d.io.raw;

import java.util.List;
import org.jspecify.annotations.Nullable;
import org.mh3d.base.parallel.Parallel;
import org.mh3d.scan.Signal;

/**
 * Raw samples cut into drive cycles.
 *
 * @param channels the recording's channel for each receive channel
 * @param interpolator null where each cycle is a whole number of the recording's own samples
 */
record RawSignal(
    Samples source,
    List<Integer> channels,
    double voltsPerUnit,
    Cycles cycles,
    long recordLength,
    int samplesPerPeriod,
    List<Integer> harmonics,
    @Nullable Interpolator interpolator)
    implements Signal {

  @Override
  public float[][] read(int firstPeriod, int periods) {
    float[][] volts = new float[channels.size()][Math.multiplyExact(periods, samplesPerPeriod)];
    for (int from = firstPeriod, end = from + 1; end <= firstPeriod + periods; end++) {
      if (end == firstPeriod + periods || !adjoins(end)) {
        fill(from, end, volts, (from - firstPeriod) * samplesPerPeriod);
        from = end;
      }
    }
    return volts;
  }

  private boolean adjoins(int cycle) {
    double before = cycles.start(cycle - 1);
    double start = cycles.start(cycle);
    return start - before < 1.5 * cycles.length(cycle)
        && (long) before / recordLength == (long) start / recordLength;
  }

  private void fill(int from, int end, float[][] volts, int offset) {
    int reach = interpolator == null ? 0 : Interpolator.REACH;
    long first = Math.round(cycles.start(from)) - reach;
    long last =
        Math.round(cycles.start(end - 1) + cycles.length(end - 1)) + reach + Integer.signum(reach);
    double[][] recorded = source.read(first, (int) (last - first));
    for (int receiver = 0; receiver < volts.length; receiver++) {
      double[] samples = recorded[channels.get(receiver)];
      float[] into = volts[receiver];
      source.requireFinite(samples, first);
      Parallel.forEach(
          end - from,
          period -> {
            double start = cycles.start(from + period) - first;
            double step = cycles.length(from + period) / samplesPerPeriod;
            for (int n = 0; n < samplesPerPeriod; n++) {
              double value =
                  interpolator == null
                      ? samples[period * samplesPerPeriod + n]
                      : interpolator.at(samples, start + n * step);
              into[offset + period * samplesPerPeriod + n] = (float) (voltsPerUnit * value);
            }
          });
    }
  }
}
