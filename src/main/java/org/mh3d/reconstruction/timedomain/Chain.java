package org.mh3d.reconstruction.timedomain;

import java.util.Arrays;
import java.util.List;
import java.util.NavigableMap;
import java.util.Objects;
import java.util.Optional;
import org.apache.commons.math3.complex.Complex;
import org.mh3d.base.kernel.RowMatrix;
import org.mh3d.base.math.Matrices;
import org.mh3d.portrait.filter.HarmonicFilter;

/**
 * One receive channel: from the moment's changes, through the calibrated gains, to the bands that
 * the recording was filtered into. Between harmonics the gain follows the slope of its neighbours,
 * which is how a delay in the electronics shows.
 */
final class Chain {
  /** The step of a numerical derivative, in multiples of the drive frequency. */
  private static final double NUDGE = 1e-3;

  private final List<Integer> harmonics;
  private final int taps;
  private final RowMatrix matrix;
  private final RowMatrix transposed;

  /**
   * @param gains volts for a unit of the exact PSF, by harmonic
   * @param window empty for a stepped focus
   */
  Chain(
      NavigableMap<Integer, Complex> gains, Optional<org.mh3d.portrait.Window> window, int steps) {
    harmonics = List.copyOf(gains.keySet());
    double[] flat = new double[steps];
    Arrays.fill(flat, 1);
    double[][] kernel =
        window.map(kind -> HarmonicFilter.kernel(kind, steps)).orElse(new double[][] {flat});
    taps = kernel.length;
    double[][] rows = new double[2 * harmonics.size() * taps][steps];
    for (int h = 0; h < harmonics.size(); h++) {
      int k = harmonics.get(h);
      Complex level = response(gains, k, 0, steps);
      // A gain that changes across the band is the kernel's derivative in time.
      Complex tilt =
          response(gains, k, NUDGE, steps)
              .subtract(response(gains, k, -NUDGE, steps))
              .multiply(new Complex(0, window.isPresent() ? 1 / (4 * Math.PI * NUDGE) : 0));
      for (int n = 0; n < taps * steps; n++) {
        double slope = (at(kernel, n + 1) - at(kernel, n - 1)) * steps / 2;
        Complex tap =
            level
                .multiply(at(kernel, n))
                .add(tilt.multiply(slope))
                .multiply(new Complex(0, -2 * Math.PI * k * n / steps).exp())
                .multiply(2.0 / steps);
        rows[2 * h * taps + n / steps][n % steps] = tap.getReal();
        rows[(2 * h + 1) * taps + n / steps][n % steps] = tap.getImaginary();
      }
    }
    matrix = new RowMatrix(rows);
    transposed = new RowMatrix(Matrices.transposed(rows));
  }

  private static double at(double[][] kernel, int n) {
    int steps = kernel[0].length;
    return n < 0 || n >= kernel.length * steps ? 0 : kernel[n / steps][n % steps];
  }

  /** The gain near harmonic k, for differences in place of the moment's derivative. */
  private static Complex response(
      NavigableMap<Integer, Complex> gains, int k, double offset, int steps) {
    Complex gain = Objects.requireNonNull(gains.get(k));
    Complex slope = Complex.ZERO;
    int neighbours = 0;
    for (int side = -1; side <= 1; side += 2) {
      Complex other = gains.get(k + side);
      if (other != null && other.abs() * gain.abs() > 0) {
        slope = slope.add(other.divide(gain).log().multiply(side));
        neighbours++;
      }
    }
    double frequency = k + offset;
    return gain.multiply(slope.multiply(offset / Math.max(1, neighbours)).exp())
        .multiply(frequency)
        .divide(new Complex(0, 2 * Math.PI * frequency / steps).exp().subtract(1));
  }

  /** How many samples before its own a filtered value depends on. */
  int before() {
    return taps / 2;
  }

  /** How many samples it takes to give so many filtered values. */
  int span(int count) {
    return count + taps - 1;
  }

  /** Scratch space for {@link #span} samples. */
  float[][] scratch(int span) {
    return new float[matrix.rowCount()][span];
  }

  /** Overwrites {@code count} values of each part, from {@code first} on. */
  void forward(
      float[][] changes,
      float[][] partial,
      double phaseRad,
      float[][] parts,
      int first,
      int count) {
    matrix.apply(changes, partial, span(count));
    for (int h = 0; h < harmonics.size(); h++) {
      double turn = harmonics.get(h) * (phaseRad - Math.PI / 2);
      float cos = (float) Math.cos(turn);
      float sin = (float) Math.sin(turn);
      for (int i = 0; i < count; i++) {
        float real = 0;
        float imaginary = 0;
        for (int tap = 0; tap < taps; tap++) {
          real += partial[2 * h * taps + tap][i + tap];
          imaginary += partial[(2 * h + 1) * taps + tap][i + tap];
        }
        parts[2 * h][first + i] = cos * real + sin * imaginary;
        parts[2 * h + 1][first + i] = cos * imaginary - sin * real;
      }
    }
  }

  /** Overwrites the changes with the transpose of {@link #forward}. */
  void adjoint(
      float[][] parts,
      int first,
      int count,
      double phaseRad,
      float[][] partial,
      float[][] changes) {
    for (int h = 0; h < harmonics.size(); h++) {
      double turn = harmonics.get(h) * (phaseRad - Math.PI / 2);
      float cos = (float) Math.cos(turn);
      float sin = (float) Math.sin(turn);
      float[] real = partial[2 * h * taps];
      float[] imaginary = partial[(2 * h + 1) * taps];
      for (int i = 0; i < count; i++) {
        real[i] = cos * parts[2 * h][first + i] - sin * parts[2 * h + 1][first + i];
        imaginary[i] = sin * parts[2 * h][first + i] + cos * parts[2 * h + 1][first + i];
      }
    }
    for (int row = 0; row < partial.length; row++) {
      int tap = row % taps;
      System.arraycopy(partial[row - tap], 0, partial[row], tap, count);
      Arrays.fill(partial[row], 0, tap, 0);
      Arrays.fill(partial[row], tap + count, span(count), 0);
    }
    transposed.apply(partial, changes, span(count));
  }
}
