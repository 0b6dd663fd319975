package org.mh3d.portrait.filter;

import java.util.ArrayList;
import java.util.List;
import org.mh3d.base.Progress;
import org.mh3d.portrait.raster.Stops;
import org.mh3d.scan.DriveRun;
import org.mh3d.scan.Signal;

/** The mean of the periods recorded at each stop of a stepped focus, as harmonics. */
public final class StopMeans {
  private static final int BLOCK_SAMPLES = 1 << 18;

  private final List<DriveRun> rests;

  public StopMeans(Stops stops) {
    rests = stops.rests();
  }

  /**
   * Each stop's own Fourier coefficients.
   *
   * @param noise gets the same of the repeats with alternating signs, which holds noise alone
   */
  public void measure(
      Signal signal,
      List<Integer> harmonics,
      Amplitudes into,
      Amplitudes noise,
      Progress progress) {
    int samples = signal.samplesPerPeriod();
    double[][] waves = new double[2 * harmonics.size()][samples];
    for (int h = 0; h < harmonics.size(); h++) {
      for (int v = 0; v < samples; v++) {
        double angle = 2 * Math.PI * harmonics.get(h) * v / samples;
        waves[2 * h][v] = 2 * Math.cos(angle) / samples;
        waves[2 * h + 1][v] = -2 * Math.sin(angle) / samples;
      }
    }
    int blockPeriods = Math.max(1, BLOCK_SAMPLES / samples);
    List<Runnable> tasks = new ArrayList<>();
    for (int first = 0, end = 1; end <= rests.size(); end++) {
      if (end == rests.size()
          || rests.get(end).endPeriod() - rests.get(first).firstPeriod() > blockPeriods) {
        int from = first;
        int to = end;
        tasks.add(
            () ->
                measure(
                    new PeriodReader(signal, rests.get(to - 1).endPeriod(), blockPeriods),
                    waves,
                    from,
                    to,
                    into,
                    noise));
        first = end;
      }
    }
    Batches.run(tasks, "Averaging periods", progress);
  }

  private void measure(
      PeriodReader reader, double[][] waves, int from, int to, Amplitudes into, Amplitudes noise) {
    int receivers = into.parts().length / waves.length;
    for (int stop = from; stop < to; stop++) {
      DriveRun rest = rests.get(stop);
      double[][] mean = new double[receivers][waves[0].length];
      double[][] alternating = new double[receivers][waves[0].length];
      int paired = rest.periods() / 2 * 2;
      for (int i = 0; i < rest.periods(); i++) {
        reader.add(rest.firstPeriod() + i, 1.0 / rest.periods(), mean);
        if (i < paired) {
          reader.add(
              rest.firstPeriod() + i,
              (1 - 2 * (i % 2)) / Math.sqrt((double) paired * rest.periods()),
              alternating);
        }
      }
      transform(mean, waves, stop, into);
      transform(alternating, waves, stop, noise);
    }
  }

  private void transform(double[][] period, double[][] waves, int stop, Amplitudes into) {
    for (int receiver = 0; receiver < period.length; receiver++) {
      for (int h = 0; h < waves.length / 2; h++) {
        float[] real = {dot(period[receiver], waves[2 * h])};
        float[] imaginary = {dot(period[receiver], waves[2 * h + 1])};
        into.store(receiver, h, stop, real, imaginary, rests.get(stop).phaseRad());
      }
    }
  }

  private static float dot(double[] a, double[] b) {
    double sum = 0;
    for (int i = 0; i < a.length; i++) {
      sum += a[i] * b[i];
    }
    return (float) sum;
  }
}
