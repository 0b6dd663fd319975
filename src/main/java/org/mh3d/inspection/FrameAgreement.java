package org.mh3d.inspection;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import org.mh3d.base.Progress;
import org.mh3d.base.math.Matrices;
import org.mh3d.base.math.Significance;
import org.mh3d.reconstruction.Uncertainty;
import org.mh3d.scan.Signal;

/**
 * Holds the frames that are to be averaged against their median.
 *
 * @param outliers the places in the list of those that disagree with the rest
 * @param scatter by what share of the signal the others differ, beyond their noise
 */
public record FrameAgreement(List<Integer> outliers, double scatter) {
  /** A frame is told by the lowest harmonics of so many stretches of it, at most. */
  private static final int STRETCHES = 2048;

  private static final int HARMONICS = 4;
  private static final int BLOCK_SAMPLES = 1 << 18;

  /** An outlier lies this many times as far from the median as most frames do. */
  private static final double APART = 3;

  /** Takes at least two frames of one recording, each with so many periods. */
  public static FrameAgreement of(List<Signal> frames, int periods, Progress progress) {
    int stretches =
        (int) Math.max(1, Math.min(Math.min(periods, STRETCHES), (1L << 20) / frames.size()));
    List<double[]> sketches = new ArrayList<>();
    for (Signal frame : frames) {
      progress.report("Comparing the frames", sketches.size() / (double) frames.size());
      sketches.add(sketch(frame, periods, stretches));
    }
    double[] median = new double[sketches.get(0).length];
    Arrays.setAll(
        median, i -> middle(sketches.stream().mapToDouble(sketch -> sketch[i]).toArray()));
    double[] distances = new double[frames.size()];
    double[] coherent = new double[frames.size()];
    for (int frame = 0; frame < distances.length; frame++) {
      double[] difference = sketches.get(frame);
      Matrices.add(difference, -1, median, median.length);
      distances[frame] = Math.sqrt(Matrices.dot(difference, difference, median.length));
      coherent[frame] = smoothNorm(difference);
    }
    double signal = smoothNorm(median);
    // A frame matters if it moves the mean by more than the numerics do.
    double least =
        Math.max(APART * middle(distances), Uncertainty.NUMERICS * frames.size() * signal);
    List<Integer> outliers =
        IntStream.range(0, distances.length)
            .filter(frame -> distances[frame] > least)
            .boxed()
            .toList();
    double scatter =
        IntStream.range(0, distances.length)
            .filter(frame -> !outliers.contains(frame))
            .mapToDouble(frame -> coherent[frame])
            .max()
            .orElse(0);
    return new FrameAgreement(outliers, signal > 0 ? scatter / signal : 0);
  }

  private static double middle(double[] values) {
    double[] sorted = Arrays.stream(values).sorted().toArray();
    return (sorted[sorted.length / 2] + sorted[(sorted.length - 1) / 2]) / 2;
  }

  /** The norm without white noise, which the products of neighbours lack but for chance. */
  private static double smoothNorm(double[] values) {
    double sum = 0;
    for (int i = 1; i < values.length; i++) {
      sum += values[i] * values[i - 1];
    }
    double chance = Matrices.dot(values, values, values.length) / Math.sqrt(values.length);
    return Math.sqrt(Math.max(0, sum - Significance.DEVIATIONS * chance));
  }

  /** By receiver, harmonic and part, the Fourier coefficient of each stretch. */
  private static double[] sketch(Signal frame, int periods, int stretches) {
    int samples = frame.samplesPerPeriod();
    int block = Math.max(1, BLOCK_SAMPLES / samples);
    List<Integer> harmonics = frame.harmonics().stream().limit(HARMONICS).toList();
    double[][] waves = new double[2 * harmonics.size()][samples];
    for (int part = 0; part < waves.length; part++) {
      double turn = 2 * Math.PI * harmonics.get(part / 2) / samples;
      double phase = part % 2 * Math.PI / 2;
      Arrays.setAll(waves[part], i -> Math.cos(turn * i + phase));
    }
    double[] sketch = new double[0];
    double[] period = new double[samples];
    for (int first = 0; first < periods; first += block) {
      float[][] volts = frame.read(first, Math.min(block, periods - first));
      sketch = Arrays.copyOf(sketch, volts.length * waves.length * stretches);
      for (int i = 0; i < volts.length * (volts[0].length / samples); i++) {
        float[] own = volts[i % volts.length];
        int number = i / volts.length;
        Arrays.setAll(period, sample -> own[number * samples + sample]);
        int stretch = (int) ((long) (first + number) * stretches / periods);
        for (int part = 0; part < waves.length; part++) {
          sketch[(i % volts.length * waves.length + part) * stretches + stretch] +=
              Matrices.dot(period, waves[part], samples);
        }
      }
    }
    return sketch;
  }
}
