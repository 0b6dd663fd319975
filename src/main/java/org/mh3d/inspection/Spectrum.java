package org.mh3d.inspection;

import java.util.Arrays;
import java.util.stream.IntStream;
import org.apache.commons.math3.transform.DftNormalization;
import org.apache.commons.math3.transform.FastFourierTransformer;
import org.apache.commons.math3.transform.TransformType;
import org.mh3d.scan.Scan;

/**
 * A scan's mean spectrum, from Hann-windowed pieces spread over it, with all receive channels
 * together.
 *
 * @param orders frequencies in multiples of the drive's
 * @param volts the root-mean-square over the pieces of the amplitude at each
 */
public record Spectrum(double[] orders, double[] volts) {
  private static final int PIECE_PERIODS = 32;
  private static final int MOST_PIECE_SAMPLES = 1 << 18;
  private static final int ALL_SAMPLES = 1 << 21;

  /** Up to half way past a harmonic. */
  public static Spectrum of(Scan scan, int highest) {
    int samples = scan.signal().samplesPerPeriod();
    int all = scan.trajectory().periods();
    int periods = Math.min(all, Math.max(1, Math.min(PIECE_PERIODS, MOST_PIECE_SAMPLES / samples)));
    int length = periods * samples;
    int padded = 2 * Integer.highestOneBit(2 * length - 1);
    int pieces = Math.max(1, Math.min(all / periods, ALL_SAMPLES / length));
    double[] power = new double[(int) Math.min(padded / 2.0, (highest + 0.5) * padded / samples)];
    for (int piece = 0; piece < pieces; piece++) {
      for (float[] channel : scan.signal().read((int) ((long) all * piece / pieces), periods)) {
        double[][] parts = new double[2][padded];
        for (int n = 0; n < length; n++) {
          parts[0][n] = channel[n] * 2 * (1 - Math.cos(2 * Math.PI * n / length)) / length;
        }
        FastFourierTransformer.transformInPlace(
            parts, DftNormalization.STANDARD, TransformType.FORWARD);
        Arrays.setAll(
            power,
            bin ->
                power[bin]
                    + (parts[0][bin] * parts[0][bin] + parts[1][bin] * parts[1][bin]) / pieces);
      }
    }
    return new Spectrum(
        IntStream.range(0, power.length)
            .mapToDouble(bin -> bin * (double) samples / padded)
            .toArray(),
        Arrays.stream(power).map(Math::sqrt).toArray());
  }
}
