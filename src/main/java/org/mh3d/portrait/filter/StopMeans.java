package org.mh3d.portrait.filter;

import java.util.ArrayList;
import java.util.List;
import java.util.stream.IntStream;
import org.mh3d.base.Progress;
import org.mh3d.base.math.Robust;
import org.mh3d.portrait.disturbance.Repeats;
import org.mh3d.portrait.raster.Stops;
import org.mh3d.scan.DriveRun;
import org.mh3d.scan.Signal;

/** The mean of the periods recorded at each stop of a stepped focus, as harmonics. */
public final class StopMeans {
  private static final int BLOCK_SAMPLES = 1 << 18;

  /** A stop whose periods scatter with this many times the usual energy is looked at closely. */
  private static final double SUSPECT = 3;

  /** Periods that differ by less than this share of their energy are the same. */
  private static final double ROUNDING = 1e-12;

  private final Signal signal;
  private final List<DriveRun> rests;
  private final double[][] waves;
  private final int blockPeriods;
  private final Amplitudes means;
  private final Amplitudes noise;

  /** The mean squared distance of each stop's periods from their mean; NaN of too few. */
  private final double[] scatter;

  /**
   * Prepares to write each stop's own Fourier coefficients.
   *
   * @param noise gets the same of the repeats with alternating signs, which holds noise alone
   */
  public StopMeans(
      Signal signal, Stops stops, List<Integer> harmonics, Amplitudes means, Amplitudes noise) {
    this.signal = signal;
    this.means = means;
    this.noise = noise;
    rests = stops.rests();
    scatter = new double[rests.size()];
    int samples = signal.samplesPerPeriod();
    blockPeriods = Math.max(1, BLOCK_SAMPLES / samples);
    waves = new double[2 * harmonics.size()][samples];
    for (int h = 0; h < harmonics.size(); h++) {
      for (int v = 0; v < samples; v++) {
        double angle = 2 * Math.PI * harmonics.get(h) * v / samples;
        waves[2 * h][v] = 2 * Math.cos(angle) / samples;
        waves[2 * h + 1][v] = -2 * Math.sin(angle) / samples;
      }
    }
  }

  public void measure(Progress progress) {
    List<Runnable> tasks = new ArrayList<>();
    for (int first = 0, end = 1; end <= rests.size(); end++) {
      if (end == rests.size()
          || rests.get(end).endPeriod() - rests.get(first).firstPeriod() > blockPeriods) {
        int from = first;
        int to = end;
        tasks.add(
            () -> {
              PeriodReader reader = readerUpTo(to - 1);
              for (int stop = from; stop < to; stop++) {
                measure(reader, stop, periodsOf(stop));
              }
            });
        first = end;
      }
    }
    Batches.run(tasks, "Averaging periods", progress);
  }

  /** Measures stops again without the periods that disagree with the others, and counts those. */
  public int leaveOutBadPeriods() {
    double usual = Robust.median(scatter.length, stop -> scatter[stop]);
    // What white noise of that energy leaves in the harmonics.
    double distance = Math.sqrt(2 * usual * waves.length) / waves[0].length;
    int count = 0;
    for (int stop = 0; stop < scatter.length; stop++) {
      if (scatter[stop] > SUSPECT * usual) {
        int[] all = periodsOf(stop);
        boolean[] bad = repeats(stop).bad(distance);
        int[] good = IntStream.range(0, all.length).filter(i -> !bad[i]).map(i -> all[i]).toArray();
        measure(readerUpTo(stop), stop, good);
        count += all.length - good.length;
      }
    }
    return count;
  }

  private int[] periodsOf(int stop) {
    return IntStream.range(rests.get(stop).firstPeriod(), rests.get(stop).endPeriod()).toArray();
  }

  private PeriodReader readerUpTo(int stop) {
    return new PeriodReader(signal, rests.get(stop).endPeriod(), blockPeriods);
  }

  /** The harmonics of each of a stop's periods. */
  private Repeats repeats(int stop) {
    int[] periods = periodsOf(stop);
    PeriodReader reader = readerUpTo(stop);
    float[][] parts = new float[means.parts().length][periods.length];
    for (int i = 0; i < periods.length; i++) {
      double[][] period = silence();
      reader.add(periods[i], 1, period);
      for (int part = 0; part < parts.length; part++) {
        parts[part][i] = (float) dot(period[part / waves.length], waves[part % waves.length]);
      }
    }
    return new Repeats(parts, IntStream.range(0, periods.length).toArray());
  }

  private double[][] silence() {
    return new double[means.parts().length / waves.length][waves[0].length];
  }

  private void measure(PeriodReader reader, int stop, int[] periods) {
    double[][] mean = silence();
    double[][] alternating = silence();
    int paired = periods.length / 2 * 2;
    double energy = 0;
    for (int i = 0; i < periods.length; i++) {
      energy += reader.add(periods[i], 1.0 / periods.length, mean);
      if (i < paired) {
        reader.add(
            periods[i],
            (1 - 2 * (i % 2)) / Math.sqrt((double) paired * periods.length),
            alternating);
      }
    }
    double steady = 0;
    for (double[] receiver : mean) {
      steady += periods.length * dot(receiver, receiver);
    }
    scatter[stop] =
        periods.length < Repeats.LEAST_COUNT
            ? Double.NaN
            : Math.max(0, (1 - ROUNDING) * energy - steady) / (periods.length - 1);
    transform(mean, stop, means);
    transform(alternating, stop, noise);
  }

  private void transform(double[][] period, int stop, Amplitudes into) {
    for (int receiver = 0; receiver < period.length; receiver++) {
      for (int h = 0; h < waves.length / 2; h++) {
        float[] real = {(float) dot(period[receiver], waves[2 * h])};
        float[] imaginary = {(float) dot(period[receiver], waves[2 * h + 1])};
        into.store(receiver, h, stop, real, imaginary, rests.get(stop).phaseRad());
      }
    }
  }

  private static double dot(double[] a, double[] b) {
    double sum = 0;
    for (int i = 0; i < a.length; i++) {
      sum += a[i] * b[i];
    }
    return sum;
  }
}
