package org.mh3d.portrait.filter;

import java.util.ArrayList;
import java.util.List;
import java.util.NavigableSet;
import java.util.Queue;
import java.util.concurrent.ConcurrentLinkedQueue;
import org.mh3d.base.Progress;
import org.mh3d.base.kernel.RowKernels;
import org.mh3d.base.kernel.RowMatrix;
import org.mh3d.portrait.Window;
import org.mh3d.scan.DriveRun;
import org.mh3d.scan.Signal;

/**
 * Demodulates at k·f₀ and low-passes to ±f₀/2, giving one complex value at the start of each
 * period. The kernel's copies, one period apart, add up to exactly one. So nothing periodic, such
 * as drive feed-through, leaks from one harmonic into another.
 */
public final class HarmonicFilter {
  /** Flat to 1% over ±0.3·f₀, which a raster must stay within to resolve the tracer. */
  private static final int HANN_REACH = 4;

  /** An untapered kernel ripples by about 1/(5·reach). */
  private static final int TOPHAT_REACH = 16;

  private static final int RESPONSE_SAMPLES = 32;

  /** A block's samples and partial sums should stay in a core's cache. */
  private static final int BLOCK_NUMBERS = 1 << 17;

  private static final int LEAST_BLOCK_PERIODS = 256;

  private final Signal signal;
  private final List<Integer> harmonics;
  private final int reach;
  private final RowMatrix taps;

  /** Partial sums that a block is done with; fresh memory costs more than filling them does. */
  private final Queue<float[][]> spare = new ConcurrentLinkedQueue<>();

  public HarmonicFilter(Signal signal, List<Integer> harmonics, Window window) {
    this.signal = signal;
    this.harmonics = harmonics;
    int samples = signal.samplesPerPeriod();
    double[][] kernel = kernel(window, samples);
    reach = kernel.length / 2;
    double[][] rows = new double[2 * harmonics.size() * kernel.length][samples];
    for (int h = 0; h < harmonics.size(); h++) {
      for (int tap = 0; tap < kernel.length; tap++) {
        for (int v = 0; v < samples; v++) {
          double angle = 2 * Math.PI * harmonics.get(h) * v / samples;
          rows[2 * h * kernel.length + tap][v] = 2 * kernel[tap][v] * Math.cos(angle) / samples;
          rows[(2 * h + 1) * kernel.length + tap][v] =
              -2 * kernel[tap][v] * Math.sin(angle) / samples;
        }
      }
    }
    taps = new RowMatrix(rows);
  }

  /** The filter's gain at a distance from the harmonic, given in units of f₀. */
  public static double response(Window window, double offsetInF0) {
    double[][] kernel = kernel(window, RESPONSE_SAMPLES);
    double sum = 0;
    for (int tap = 0; tap < kernel.length; tap++) {
      for (int v = 0; v < RESPONSE_SAMPLES; v++) {
        double periods = tap - kernel.length / 2.0 + v / (double) RESPONSE_SAMPLES;
        sum += kernel[tap][v] * Math.cos(2 * Math.PI * offsetInF0 * periods);
      }
    }
    return sum / RESPONSE_SAMPLES;
  }

  /**
   * What this difference of filtered values makes of noise that is 1 in a period's own coefficient.
   */
  static double noiseGain(Window window, double[] difference) {
    double[][] kernel = kernel(window, RESPONSE_SAMPLES);
    double sum = 0;
    for (int v = 0; v < RESPONSE_SAMPLES; v++) {
      double[] combined = new double[kernel.length + difference.length];
      for (int tap = 0; tap < kernel.length; tap++) {
        for (int j = 0; j < difference.length; j++) {
          combined[tap + j] += difference[j] * kernel[tap][v];
        }
      }
      for (double value : combined) {
        sum += value * value;
      }
    }
    return Math.sqrt(sum / RESPONSE_SAMPLES);
  }

  /** The kernel as {@code [period][sample]}, centred on the first sample of the middle period. */
  public static double[][] kernel(Window window, int samples) {
    int reach = window == Window.HANN ? HANN_REACH : TOPHAT_REACH;
    double[][] kernel = new double[2 * reach][samples];
    for (int v = 0; v < samples; v++) {
      double sum = 0;
      for (int tap = 0; tap < kernel.length; tap++) {
        double angle = Math.PI * (tap - reach + v / (double) samples);
        double taper = window == Window.HANN ? (1 + Math.cos(angle / reach)) / 2 : 1;
        kernel[tap][v] = angle == 0 ? 1 : taper * Math.sin(angle) / angle;
        sum += kernel[tap][v];
      }
      for (double[] period : kernel) {
        period[v] /= sum;
      }
    }
    return kernel;
  }

  /** Filters each stretch on its own, as if its first and last period went on. */
  public void apply(List<DriveRun> stretches, Amplitudes into, Progress progress) {
    int blockPeriods =
        Math.max(
            LEAST_BLOCK_PERIODS, BLOCK_NUMBERS / (signal.samplesPerPeriod() + taps.rowCount()));
    List<Runnable> blocks = new ArrayList<>();
    for (DriveRun stretch : stretches) {
      for (int first = stretch.firstPeriod(); first < stretch.endPeriod(); first += blockPeriods) {
        int from = first;
        int to = Math.min(stretch.endPeriod(), first + blockPeriods);
        blocks.add(() -> filter(stretch, from, to, into));
      }
    }
    Batches.run(blocks, "Filtering harmonics", progress);
  }

  /** Filters again wherever some periods bear on the result. */
  public void renew(List<DriveRun> stretches, NavigableSet<Integer> changed, Amplitudes into) {
    for (DriveRun stretch : stretches) {
      int done = stretch.firstPeriod();
      for (int period : changed.subSet(stretch.firstPeriod(), stretch.endPeriod())) {
        if (done < Math.min(stretch.endPeriod(), period + reach + 1)) {
          int from = Math.max(done, period - reach);
          done = Math.min(stretch.endPeriod(), period + 4 * reach);
          filter(stretch, from, done, into);
        }
      }
    }
  }

  private void filter(DriveRun stretch, int from, int to, Amplitudes into) {
    int firstRead = Math.max(stretch.firstPeriod(), from - reach);
    int periodsRead = Math.min(stretch.endPeriod(), to + reach) - firstRead;
    float[][] volts = signal.read(firstRead, periodsRead);
    int length = to - from + 2 * reach;
    float[][] bySample = new float[signal.samplesPerPeriod()][length];
    float[][] partial = spare.poll();
    if (partial == null || partial[0].length < length) {
      partial = new float[taps.rowCount()][length];
    }
    float[] shifted = new float[to - from];
    for (int receiver = 0; receiver < volts.length; receiver++) {
      transpose(volts[receiver], from - reach - firstRead, periodsRead, bySample);
      taps.apply(bySample, partial, length);
      for (int h = 0; h < harmonics.size(); h++) {
        float[] cosine = addShifted(partial, 2 * h, shifted);
        float[] sine = addShifted(partial, 2 * h + 1, shifted);
        into.store(receiver, h, from, cosine, sine, stretch.phaseRad());
      }
    }
    spare.add(partial);
  }

  private static void transpose(float[] volts, int firstPeriod, int periods, float[][] bySample) {
    for (int i = 0; i < bySample[0].length; i++) {
      int start = Math.max(0, Math.min(periods - 1, firstPeriod + i)) * bySample.length;
      for (int v = 0; v < bySample.length; v++) {
        bySample[v][i] = volts[start + v];
      }
    }
  }

  private float[] addShifted(float[][] partial, int part, float[] shifted) {
    float[] sum = new float[shifted.length];
    for (int tap = 0; tap < 2 * reach; tap++) {
      System.arraycopy(partial[2 * reach * part + tap], tap, shifted, 0, shifted.length);
      RowKernels.set2(sum, sum.length, 1, sum, 1, shifted);
    }
    return sum;
  }
}
