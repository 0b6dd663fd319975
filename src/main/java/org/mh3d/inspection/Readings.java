package org.mh3d.inspection;

import java.util.stream.IntStream;
import org.apache.commons.math3.complex.Complex;
import org.mh3d.base.math.Robust;

/** Complex amplitudes in the order of their recording. */
record Readings(float[] real, float[] imaginary) {
  /** With fewer, most may be near iron. */
  static final int LEAST_COUNT = 100;

  int count() {
    return real.length;
  }

  Readings at(int[] places) {
    Readings some = new Readings(new float[places.length], new float[places.length]);
    for (int i = 0; i < places.length; i++) {
      some.real[i] = real[places[i]];
      some.imaginary[i] = imaginary[places[i]];
    }
    return some;
  }

  Complex median() {
    return new Complex(
        Robust.median(count(), i -> real[i]), Robust.median(count(), i -> imaginary[i]));
  }

  /** What is there far from iron; zero if that cannot be told. */
  Complex level() {
    return count() < LEAST_COUNT ? Complex.ZERO : median();
  }

  private double distance(int place, Complex from) {
    double re = real[place] - from.getReal();
    double im = imaginary[place] - from.getImaginary();
    return Math.sqrt(re * re + im * im);
  }

  /** NaN if there is no reading. */
  double peakAbove(Complex level) {
    return IntStream.range(0, count())
        .mapToDouble(i -> distance(i, level))
        .max()
        .orElse(Double.NaN);
  }

  double spreadAbout(Complex level) {
    return Robust.median(count(), i -> distance(i, level));
  }

  /**
   * The usual size of the fourth difference between neighbours: noise, on a scale of its own. NaN
   * of too few.
   */
  double roughness() {
    return count() < LEAST_COUNT
        ? Double.NaN
        : Robust.median(
            count() - 4,
            i -> Math.hypot(fourthDifference(real, i), fourthDifference(imaginary, i)));
  }

  private static double fourthDifference(float[] values, int i) {
    return values[i]
        - 4.0 * values[i + 1]
        + 6.0 * values[i + 2]
        - 4.0 * values[i + 3]
        + values[i + 4];
  }

  /**
   * Σd²/Σ|d|² over the readings beyond a threshold; NaN if there is none. Values on one line
   * through the level give a magnitude of 1, and twice the line's angle.
   */
  Complex alignment(Complex level, double threshold) {
    Complex sum = Complex.ZERO;
    double power = 0;
    for (int i = 0; i < count(); i++) {
      if (distance(i, level) > threshold) {
        Complex value = new Complex(real[i], imaginary[i]).subtract(level);
        sum = sum.add(value.multiply(value));
        power += value.abs() * value.abs();
      }
    }
    return sum.divide(power);
  }

  /** Only the part of each value at right angles to a phase. */
  Readings across(double phaseRad) {
    float cos = (float) Math.cos(phaseRad);
    float sin = (float) Math.sin(phaseRad);
    float[] part = new float[count()];
    for (int i = 0; i < part.length; i++) {
      part[i] = cos * imaginary[i] - sin * real[i];
    }
    return new Readings(part, new float[part.length]);
  }
}
