package org.mh3d.portrait;

import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import org.mh3d.base.BadInputException;
import org.mh3d.base.math.Robust;
import org.mh3d.scan.Channel;
import org.mh3d.scan.Scan;
import org.mh3d.scan.Scanner;

/** Which harmonics become portraits. */
final class HarmonicChoice {
  /** The paper's choice where slabs, not harmonics, resolve the drive axis. */
  private static final int USUAL_HIGHEST = 5;

  private static final int HIGHEST_TRIED = 32;

  private static final double LEAST_ABOVE_NOISE = 5;

  /** The chance that noise alone keeps a harmonic of one channel. */
  private static final double FALSE_ALARM = 1e-3;

  private HarmonicChoice() {}

  static List<Integer> toFilter(Scan scan, List<Integer> asked, boolean singleSlab) {
    List<Integer> held = scan.signal().harmonics();
    for (int harmonic : asked) {
      if (!held.contains(harmonic)) {
        throw new BadInputException(
            whatItHolds(scan) + "; asked for harmonic " + harmonic + ". Change harmonics.");
      }
    }
    if (held.isEmpty()) {
      throw new BadInputException(whatItHolds(scan) + ".");
    }
    int highest = singleSlab ? HIGHEST_TRIED : USUAL_HIGHEST;
    List<Integer> usual = held.stream().filter(harmonic -> harmonic <= highest).toList();
    if (!asked.isEmpty()) {
      return asked.stream().distinct().sorted().toList();
    }
    return usual.isEmpty() ? held.subList(0, Math.min(held.size(), USUAL_HIGHEST - 1)) : usual;
  }

  private static String whatItHolds(Scan scan) {
    List<Integer> held = scan.signal().harmonics();
    if (held.isEmpty()) {
      return scan.name() + " holds no harmonic above the first, and MH3D needs one";
    }
    int highest = held.get(held.size() - 1);
    return held.size() == highest - 1
        ? scan.name()
            + " holds harmonics 2 to "
            + highest
            + ", so its highest harmonic is "
            + highest
        : scan.name() + " holds harmonics " + held;
  }

  /** The usual harmonics, and those after them up to where two in a row are lost in the noise. */
  static List<Integer> aboveNoise(FilteredScan bands) {
    List<Integer> all = bands.harmonics();
    int kept = 1;
    for (int i = 1; i < all.size() && i <= kept + 1; i++) {
      int harmonic = all.get(i);
      boolean seen =
          harmonic <= USUAL_HIGHEST
              || bands.noiseVolts().entrySet().stream()
                  .anyMatch(
                      noise ->
                          noise.getKey().harmonic() == harmonic
                              && standsOut(bands, noise.getKey(), noise.getValue()));
      kept = seen ? i + 1 : kept;
    }
    return all.subList(0, kept);
  }

  /** Judged before gridding, which spreads the noise unevenly. */
  private static boolean standsOut(FilteredScan bands, Channel channel, double noiseVolts) {
    float[] real = bands.parts()[bands.partOf(channel)];
    float[] imaginary = bands.parts()[bands.partOf(channel) + 1];
    int[] samples =
        bands.stretches().stream()
            .filter(run -> run.pass() == channel.pass())
            .flatMapToInt(run -> IntStream.range(run.firstPeriod(), run.endPeriod()))
            .toArray();
    double realLevel = Robust.median(samples.length, i -> real[samples[i]]);
    double imaginaryLevel = Robust.median(samples.length, i -> imaginary[samples[i]]);
    double noise =
        noiseVolts > 0
            ? noiseVolts
            : Robust.spread(samples.length, i -> real[samples[i]] - realLevel);
    double threshold =
        noise * Math.max(LEAST_ABOVE_NOISE, Math.sqrt(2 * Math.log(samples.length / FALSE_ALARM)));
    return Arrays.stream(samples)
        .anyMatch(i -> Math.hypot(real[i] - realLevel, imaginary[i] - imaginaryLevel) > threshold);
  }

  /** Whether harmonics alone must resolve the drive axis. */
  static boolean isSingleSlab(Scanner scanner, PortraitGrid grid) {
    return grid.slabCount() == 1 && !scanner.isFieldFreeLine();
  }
}
