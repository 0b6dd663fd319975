package org.mh3d.inspection;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.stream.Stream;
import org.mh3d.base.Numbers;
import org.mh3d.base.Progress;
import org.mh3d.base.parallel.Parallel;
import org.mh3d.scan.Scan;
import org.mh3d.scan.Signal;

/**
 * Finds samples that pile up at one highest or lowest value, as those of a saturated converter do.
 */
public final class Clipping {
  private static final int BLOCK_SAMPLES = 1 << 18;
  private static final int LEAST_HITS = 8;

  /**
   * An unclipped signal is more often within this share of its range from an extreme than on it.
   */
  private static final double NEAR_SHARE = 0.01;

  private float lowest = Float.MAX_VALUE;
  private float highest = -Float.MAX_VALUE;
  private final long[] on = new long[2];
  private final long[] near = new long[2];

  /** The next value from each end, which counts as near however coarse the converter is. */
  private final float[] next = {Float.MAX_VALUE, -Float.MAX_VALUE};

  private Clipping() {}

  /** One for each receive channel whose samples, as the converter gave them, are clipped. */
  public static List<String> warnings(Scan scan, Signal digitised, Progress progress) {
    List<Clipping> channels =
        Stream.generate(Clipping::new).limit(scan.scanner().receiverCount()).toList();
    int periods = scan.trajectory().periods();
    int samples = digitised.samplesPerPeriod();
    int block = Math.max(2, BLOCK_SAMPLES / samples);
    // Most scans touch their extremes once, and need no second round.
    for (int round = 0; round == 0 || (round == 1 && anyPilesUp(channels)); round++) {
      for (Clipping channel : channels) {
        Arrays.fill(channel.on, 0);
      }
      for (int first = 0; first < periods; first += block * Parallel.threads()) {
        progress.report("Looking for clipping", (round + first / (double) periods) / 2);
        for (float[][] volts : read(digitised, first, block, periods)) {
          for (int channel = 0; channel < volts.length; channel++) {
            if (round == 0) {
              channels.get(channel).widen(volts[channel]);
            } else {
              channels.get(channel).count(volts[channel], samples);
            }
          }
        }
      }
    }
    List<String> warnings = new ArrayList<>();
    for (int channel = 0; channel < channels.size(); channel++) {
      Clipping found = channels.get(channel);
      long clipped = found.clipped(0) + found.clipped(1);
      if (clipped > 0) {
        warnings.add(
            "Clipping: %s samples of receive channel %s in %s sit at the end of their range (%s to %s V). That makes false harmonics, so amounts may be wrong; lower the gain or the feed-through."
                .formatted(
                    clipped,
                    channel + 1,
                    scan.name(),
                    Numbers.brief(found.lowest),
                    Numbers.brief(found.highest)));
      }
    }
    return warnings;
  }

  /** A block of periods for each thread, as far as the scan goes. */
  private static float[][][] read(Signal signal, int first, int block, int end) {
    float[][][] blocks = new float[Math.min(Parallel.threads(), (end - first - 1) / block + 1)][][];
    Parallel.forEach(
        blocks.length,
        b -> blocks[b] = signal.read(first + b * block, Math.min(block, end - first - b * block)));
    return blocks;
  }

  private static boolean anyPilesUp(List<Clipping> channels) {
    return channels.stream().anyMatch(each -> Math.max(each.on[0], each.on[1]) >= LEAST_HITS);
  }

  private void widen(float[] volts) {
    for (float value : volts) {
      if (value <= next[0]) {
        next[0] = value == lowest ? next[0] : Math.max(value, lowest);
        on[0] = value < lowest ? 1 : on[0] + (value == lowest ? 1 : 0);
        lowest = Math.min(value, lowest);
      }
      if (value >= next[1]) {
        next[1] = value == highest ? next[1] : Math.min(value, highest);
        on[1] = value > highest ? 1 : on[1] + (value == highest ? 1 : 0);
        highest = Math.max(value, highest);
      }
    }
  }

  private void count(float[] volts, int samples) {
    double reach = NEAR_SHARE * (highest - lowest);
    for (int start = samples; start < volts.length; start += samples) {
      // A simulation with no noise repeats its peak exactly.
      if (Arrays.equals(volts, start - samples, start, volts, start, start + samples)) {
        continue;
      }
      for (int i = start; i < start + samples; i++) {
        int end = volts[i] - lowest < highest - volts[i] ? 0 : 1;
        double distance = end == 0 ? volts[i] - lowest : highest - volts[i];
        if (distance < reach || volts[i] == next[end]) {
          (distance == 0 ? on : near)[end]++;
        }
      }
    }
  }

  private long clipped(int end) {
    return on[end] >= LEAST_HITS && on[end] > near[end] ? on[end] : 0;
  }
}
