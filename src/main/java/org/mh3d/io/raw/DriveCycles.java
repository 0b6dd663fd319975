package org.mh3d.io.raw;

import java.util.Arrays;
import org.mh3d.base.BadInputException;
import org.mh3d.base.Progress;

/** Where the drive's cycles fall in one unbroken record: straight lines between ascending knots. */
record DriveCycles(double[] samples, double[] cycles) {
  /** Long enough to average noise, and short enough to follow a frequency that is 0.5% off. */
  private static final int WINDOW_CYCLES = 64;

  /** A drive that is no sine of about the given frequency leaves less of its power there. */
  private static final double LEAST_POWER_SHARE = 0.5;

  /** Beyond this from one window to the next, whole cycles may have been miscounted. */
  private static final double LARGEST_SLIP = 0.35;

  /** A drive of exactly the given frequency, whose cycle 0 starts with the record. */
  static DriveCycles steady(long first, double samplesPerCycle) {
    return new DriveCycles(
        new double[] {(double) first, first + samplesPerCycle}, new double[] {0, 1});
  }

  /** The drive as a channel recorded it; cycles start where it rises through zero. */
  static DriveCycles following(
      Samples source,
      int channel,
      long first,
      long length,
      double samplesPerCycle,
      Progress progress) {
    int window = (int) Math.min(length, Math.round(WINDOW_CYCLES * samplesPerCycle));
    int count = (int) Math.max(2, (length + window - 1) / window);
    double[][] waves = waves(window, samplesPerCycle);
    DriveCycles clock = new DriveCycles(new double[count], new double[count]);
    for (int knot = 0; knot < count; knot++) {
      long start = first + Math.round((length - window) * (knot / (count - 1.0)));
      progress.report("Following the drive", start / (double) source.length());
      double[] drive = source.read(start, window)[channel];
      source.requireFinite(drive, start);
      double phase = phaseInCycles(drive, waves);
      clock.samples[knot] = start + (window - 1) / 2.0;
      double expected =
          knot == 0
              ? phase
              : clock.cycles[knot - 1]
                  + (clock.samples[knot] - clock.samples[knot - 1]) / samplesPerCycle;
      double slip = Math.IEEEremainder(phase - expected, 1);
      if (!(Math.abs(slip) < LARGEST_SLIP)) {
        throw new BadInputException(
            source.name()
                + ": near sample "
                + start
                + ", channel "
                + (channel + 1)
                + " is no steady sine within 0.5% of drive_frequency. Check reference_channel, drive_frequency and sample_rate.");
      }
      clock.cycles[knot] = expected + slip;
    }
    if (length < 2L * window) {
      // Knots so close together would give a noisy frequency.
      clock.samples[1] = clock.samples[0] + samplesPerCycle;
      clock.cycles[1] = clock.cycles[0] + 1;
    }
    return clock;
  }

  /** A Hann window, and its products with a sine and a cosine about its middle. */
  private static double[][] waves(int window, double samplesPerCycle) {
    double[][] waves = new double[3][window];
    for (int n = 0; n < window; n++) {
      double angle = 2 * Math.PI * (n - (window - 1) / 2.0) / samplesPerCycle;
      waves[0][n] = (1 - Math.cos(2 * Math.PI * (n + 0.5) / window)) / window;
      waves[1][n] = waves[0][n] * Math.sin(angle);
      waves[2][n] = waves[0][n] * Math.cos(angle);
    }
    return waves;
  }

  /** The phase of the sine in the window's middle; NaN if there is none. */
  private static double phaseInCycles(double[] drive, double[][] waves) {
    double mean = 0;
    for (int n = 0; n < drive.length; n++) {
      mean += waves[0][n] * drive[n];
    }
    double power = 0;
    double sine = 0;
    double cosine = 0;
    for (int n = 0; n < drive.length; n++) {
      double value = drive[n] - mean;
      power += waves[0][n] * value * value;
      sine += waves[1][n] * value;
      cosine += waves[2][n] * value;
    }
    return 2 * (sine * sine + cosine * cosine) > LEAST_POWER_SHARE * power
        ? Math.atan2(cosine, sine) / (2 * Math.PI)
        : Double.NaN;
  }

  double sampleAt(double cycle) {
    return along(cycles, samples, cycle);
  }

  double cycleAt(double sample) {
    return along(samples, cycles, sample);
  }

  private static double along(double[] from, double[] to, double value) {
    int found = Arrays.binarySearch(from, value);
    int knot = Math.max(0, Math.min(from.length - 2, found < 0 ? -found - 2 : found));
    return to[knot]
        + (value - from[knot]) * (to[knot + 1] - to[knot]) / (from[knot + 1] - from[knot]);
  }
}
