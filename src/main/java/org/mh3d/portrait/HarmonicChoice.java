package org.mh3d.portrait;

import java.util.List;
import java.util.Objects;
import java.util.stream.IntStream;
import org.mh3d.base.BadInputException;
import org.mh3d.base.Robust;
import org.mh3d.scan.Scan;
import org.mh3d.scan.Scanner;

/** Which harmonics become portraits. */
final class HarmonicChoice {
  /** The paper's choice where slabs, not harmonics, resolve the drive axis. */
  private static final int USUAL_HIGHEST = 5;

  private static final int HIGHEST_TRIED = 32;

  /** Pure noise reaches five standard deviations about once in 300,000 pixels. */
  private static final double ABOVE_NOISE = 5;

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
  static Portraits aboveNoise(Portraits portraits) {
    List<Integer> all = portraits.harmonics();
    int kept = 1;
    for (int i = 1; i < all.size() && i <= kept + 1; i++) {
      int harmonic = all.get(i);
      boolean seen =
          harmonic <= USUAL_HIGHEST
              || portraits.channels().stream()
                  .anyMatch(
                      portrait -> portrait.channel().harmonic() == harmonic && standsOut(portrait));
      kept = seen ? i + 1 : kept;
    }
    return portraits.select(all.subList(0, kept));
  }

  private static boolean standsOut(Portrait portrait) {
    float[] real = portrait.inPhase().flat();
    float[] imaginary = Objects.requireNonNull(portrait.quadrature()).flat();
    double realLevel = Robust.median(real.length, i -> real[i]);
    double imaginaryLevel = Robust.median(real.length, i -> imaginary[i]);
    double noise =
        portrait.noiseVolts() > 0
            ? portrait.noiseVolts()
            : Robust.spread(real.length, i -> real[i] - realLevel);
    return IntStream.range(0, real.length)
        .anyMatch(
            i ->
                Math.hypot(real[i] - realLevel, imaginary[i] - imaginaryLevel)
                    > ABOVE_NOISE * noise);
  }

  /** Whether harmonics alone must resolve the drive axis. */
  static boolean isSingleSlab(Scanner scanner, PortraitGrid grid) {
    return grid.slabCount() == 1 && !scanner.isFieldFreeLine();
  }
}
