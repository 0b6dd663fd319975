package org.mh3d.io.mdf;

import java.util.List;
import java.util.Set;
import java.util.TreeSet;
import java.util.stream.IntStream;

/** Turns the stored numbers of one period and channel into the samples of one drive cycle. */
sealed interface PeriodShape {
  /** Spectra are synthesised, at a cost that grows with the square of this. */
  int HIGHEST_FROM_SPECTRA = 63;

  int samples();

  /** The harmonics from 2 up that the samples hold. */
  List<Integer> harmonics();

  /** Adds scale × the samples of the row at {@code from} to those at {@code to}. */
  void add(double[] stored, int from, double scale, float[] samples, int to);

  /**
   * Time samples. Where a period holds several drive cycles, each sample goes to the place that its
   * phase has in one cycle.
   */
  record Folded(int stored, int cycles, int samples) implements PeriodShape {
    static Folded of(int stored, int cycles) {
      return new Folded(stored, cycles, stored / greatestCommonDivisor(stored, cycles));
    }

    private static int greatestCommonDivisor(int a, int b) {
      return b == 0 ? a : greatestCommonDivisor(b, a % b);
    }

    @Override
    public List<Integer> harmonics() {
      return IntStream.rangeClosed(2, (stored - 1) / 2 / cycles).boxed().toList();
    }

    @Override
    public void add(double[] values, int from, double scale, float[] into, int to) {
      if (cycles == 1) {
        for (int n = 0; n < stored; n++) {
          into[to + n] += (float) (scale * values[from + n]);
        }
        return;
      }
      int repeats = stored / samples;
      for (int n = 0; n < samples; n++) {
        double sum = 0;
        for (int repeat = 0; repeat < repeats; repeat++) {
          sum += values[from + repeat * samples + n];
        }
        into[to + (int) ((long) n * (cycles / repeats) % samples)] +=
            (float) (scale * sum / repeats);
      }
    }
  }

  /**
   * Bins of an unnormalised real FFT.
   *
   * @param columns where each usable bin is in a row
   * @param cosines what a real part of 1 in each of those adds to each sample
   */
  record Synthesised(
      int samples, List<Integer> harmonics, int[] columns, float[][] cosines, float[][] sines)
      implements PeriodShape {
    /** The bins count from 0 and belong to a transform of {@code length} samples. */
    static Synthesised of(int[] bins, int length, int cycles) {
      int[] columns =
          IntStream.range(0, bins.length)
              .filter(i -> bins[i] % cycles == 0 && bins[i] / cycles <= HIGHEST_FROM_SPECTRA)
              .toArray();
      int samples = Math.min((length + cycles - 1) / cycles, 2 * HIGHEST_FROM_SPECTRA + 2);
      float[][] cosines = new float[columns.length][samples];
      float[][] sines = new float[columns.length][samples];
      Set<Integer> harmonics = new TreeSet<>();
      for (int i = 0; i < columns.length; i++) {
        int bin = bins[columns[i]];
        int harmonic = bin / cycles;
        boolean unpaired = bin == 0 || 2 * bin == length;
        double weight = (unpaired ? 1.0 : 2.0) / length;
        for (int n = 0; n < samples; n++) {
          cosines[i][n] = (float) (weight * Math.cos(2 * Math.PI * harmonic * n / samples));
          sines[i][n] = (float) (weight * Math.sin(2 * Math.PI * harmonic * n / samples));
        }
        if (harmonic >= 2 && !unpaired) {
          harmonics.add(harmonic);
        }
      }
      return new Synthesised(samples, List.copyOf(harmonics), columns, cosines, sines);
    }

    @Override
    public void add(double[] values, int from, double scale, float[] into, int to) {
      float[] cycle = new float[samples];
      for (int i = 0; i < columns.length; i++) {
        float real = (float) (scale * values[from + 2 * columns[i]]);
        float imaginary = (float) (scale * values[from + 2 * columns[i] + 1]);
        float[] cosine = cosines[i];
        float[] sine = sines[i];
        for (int n = 0; n < cycle.length; n++) {
          cycle[n] += real * cosine[n] - imaginary * sine[n];
        }
      }
      for (int n = 0; n < cycle.length; n++) {
        into[to + n] += cycle[n];
      }
    }
  }
}
