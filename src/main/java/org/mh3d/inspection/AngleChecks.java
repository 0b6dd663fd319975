package org.mh3d.inspection;

import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import org.mh3d.base.math.Robust;
import org.mh3d.scan.Channel;
import org.mh3d.scan.Scanner;

/** Warnings about single angles of a line that turns. */
final class AngleChecks {
  private static final double ODD_NOISE = 3;

  /** Every projection holds the same iron, and sources that line up rarely add up to more. */
  private static final double ODD_PEAK = 8;

  private AngleChecks() {}

  static List<String> badAngles(Scanner scanner, List<Strength> strengths) {
    List<String> noisy = new ArrayList<>();
    List<String> silent = new ArrayList<>();
    Map<Channel, List<Strength>> series = Strength.byAngle(scanner, strengths);
    int highest = series.keySet().stream().mapToInt(Channel::harmonic).max().orElse(0);
    series.forEach(
        (channel, angles) -> {
          if (angles.size() < 3) {
            return;
          }
          double noise = Robust.median(angles.size(), i -> angles.get(i).noiseVolts());
          double peak = Robust.median(angles.size(), i -> angles.get(i).peakVolts());
          for (Strength at : angles) {
            String label = scanner.passes().get(at.channel().pass()).turn().label();
            // The highest harmonic holds the least iron.
            if (channel.harmonic() == highest && at.noiseVolts() > ODD_NOISE * noise) {
              noisy.add(label);
            }
            if (peak > Strength.CLEAR_SNR * noise && at.peakVolts() < peak / ODD_PEAK) {
              silent.add(label);
            }
          }
        });
    List<String> warnings = new ArrayList<>();
    if (!noisy.isEmpty()) {
      warnings.add(badAngle(noisy, "over three times the usual noise"));
    }
    if (!silent.isEmpty()) {
      warnings.add(
          badAngle(
              silent, "next to no signal, as if the receiver was off or the iron out of view"));
    }
    return warnings;
  }

  private static String badAngle(List<String> angles, String fault) {
    return "Bad angle: the scan at %s has %s. Look at its portraits, and mark it as missing or scan again."
        .formatted(SlabChecks.named(angles.stream().distinct().toList()), fault);
  }
}
