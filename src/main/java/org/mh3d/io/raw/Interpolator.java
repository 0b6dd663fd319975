package org.mh3d.io.raw;

/**
 * Band-limited interpolation with a Blackman–Harris windowed sinc, good to 10⁻⁴ of the amplitude
 * within {@link #PASS_BAND}.
 */
final class Interpolator {
  /** The samples needed on either side. */
  static final int REACH = 32;

  /** The highest frequency that is kept true, as a share of the sample rate. */
  static final double PASS_BAND = 0.44;

  private static final int PHASES = 512;
  private static final double[] WINDOW = {0.35875, 0.48829, 0.14128, 0.01168};
  private final double[][] kernels = new double[PHASES + 1][2 * REACH];

  Interpolator() {
    for (int phase = 0; phase <= PHASES; phase++) {
      for (int tap = 0; tap < 2 * REACH; tap++) {
        double angle = Math.PI * (tap - REACH + 1 - phase / (double) PHASES);
        double taper = 0;
        for (int term = 0; term < WINDOW.length; term++) {
          taper += WINDOW[term] * Math.cos(term * angle / REACH);
        }
        kernels[phase][tap] = angle == 0 ? 1 : taper * Math.sin(angle) / angle;
      }
    }
  }

  /** The value at a fractional index. */
  double at(double[] samples, double index) {
    int whole = (int) index;
    double place = (index - whole) * PHASES;
    double[] before = kernels[(int) place];
    double[] after = kernels[(int) place + 1];
    double early = 0;
    double late = 0;
    for (int tap = 0; tap < before.length; tap++) {
      double sample = samples[whole - REACH + 1 + tap];
      early += before[tap] * sample;
      late += after[tap] * sample;
    }
    return early + (place - (int) place) * (late - early);
  }
}
