package org.mh3d.inspection;

import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;
import org.apache.commons.math3.complex.Complex;
import org.mh3d.scan.Channel;
import org.mh3d.scan.Scanner;

/**
 * How strong one channel is, in one period of a moving focus or at one stop of a stepped one.
 *
 * @param peakVolts the largest amplitude above the offset
 * @param noiseVolts in either part; NaN if the scan does not tell
 * @param offsetVolts the amplitude of the median value; NaN if the scan is too small to tell
 * @param slabPeaksVolts the peak in each slab; NaN where it was not scanned
 */
public record Strength(
    Channel channel,
    double peakVolts,
    double noiseVolts,
    double offsetVolts,
    double[] slabPeaksVolts) {
  /** Pure noise passes this once in 65 million readings. */
  static final double CLEAR_SNR = 6;

  private static final int USUAL_HIGHEST = 5;

  static Strength of(Channel channel, double noiseVolts, Slabs slabs) {
    Readings all = slabs.all(channel);
    Complex level = all.level();
    return new Strength(
        channel,
        all.peakAbove(level),
        noiseVolts > 0 ? noiseVolts : Double.NaN,
        all.count() < Readings.LEAST_COUNT ? Double.NaN : level.abs(),
        slabs.each(channel).stream().mapToDouble(slab -> slab.peakAbove(level)).toArray());
  }

  /** For each channel of the unturned scanner, its strength at every angle. */
  public static Map<Channel, List<Strength>> byAngle(Scanner scanner, List<Strength> strengths) {
    return strengths.stream()
        .collect(
            Collectors.groupingBy(
                strength -> scanner.unturned(strength.channel),
                LinkedHashMap::new,
                Collectors.toList()));
  }

  public double snr() {
    return peakVolts / noiseVolts;
  }

  public double snr(int slab) {
    return slabPeaksVolts[slab] / noiseVolts;
  }

  /**
   * Whether it rises above the noise, or is one of the usual harmonics where the noise is unknown.
   */
  boolean isUseful() {
    return noiseVolts > 0
        ? snr() >= CLEAR_SNR
        : peakVolts > 0 && channel.harmonic() <= USUAL_HIGHEST;
  }
}
