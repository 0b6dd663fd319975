package org.mh3d.inspection;

import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.SortedSet;
import java.util.TreeSet;
import java.util.stream.IntStream;
import org.apache.commons.math3.complex.Complex;
import org.mh3d.base.Numbers;
import org.mh3d.base.math.Robust;
import org.mh3d.portrait.PortraitGrid;
import org.mh3d.portrait.Portraits;
import org.mh3d.scan.Pass;

/** Warnings about background and about single slabs. */
final class SlabChecks {
  /** The tails of iron are wide, but scatter about their median by more than a third of it. */
  private static final double OFFSET_OVER_SCATTER = 3;

  private static final double ODD_ROUGHNESS = 3;

  /** Below this share of the peak, an offset is harmless, and roughness may be the iron's. */
  private static final double NEGLIGIBLE_SHARE = 2e-3;

  private static final int MOST_NAMED = 8;

  private SlabChecks() {}

  /** A level that is the same everywhere, or that has another phase than the iron's signal. */
  static Optional<String> background(Slabs slabs, List<Strength> strengths) {
    List<String> found = new ArrayList<>();
    for (Strength strength : strengths) {
      Readings all = slabs.all(strength.channel());
      double ironPhase = all.alignment(all.level(), strength.peakVolts() / 2).getArgument() / 2;
      // The tails of the lowest harmonics are flat enough to pass for a level.
      if ((strength.channel().harmonic() > 3 && hasOffset(all, strength))
          || hasOffset(all.across(ironPhase), strength)) {
        found.add(
            slabs.label(strength.channel()) + " (" + Numbers.brief(strength.offsetVolts()) + " V)");
      }
    }
    return found.isEmpty()
        ? Optional.empty()
        : Optional.of(
            "Background: a constant signal lies under "
                + named(found)
                + ". Give an empty-bore scan as background, or try remove_offset.");
  }

  private static boolean hasOffset(Readings readings, Strength strength) {
    Complex level = readings.level();
    return !(level.abs() < 2 * strength.noiseVolts())
        && level.abs()
            > Math.max(
                NEGLIGIBLE_SHARE * strength.peakVolts(),
                OFFSET_OVER_SCATTER * readings.spreadAbout(level));
  }

  /** Slabs whose noise is unlike the others': a disturbance, or a receiver that dropped out. */
  static List<String> badSlabs(Slabs slabs, List<Strength> strengths) {
    SortedSet<Integer> noisy = new TreeSet<>();
    SortedSet<Integer> silent = new TreeSet<>();
    // Harmonics ascend, so this leaves each receiver's and pass's highest, which holds the least
    // iron.
    Map<List<Integer>, Strength> highest = new HashMap<>();
    strengths.forEach(
        strength ->
            highest.put(
                List.of(strength.channel().pass(), strength.channel().receiver()), strength));
    for (Strength strength : highest.values()) {
      double[] roughness =
          slabs.each(strength.channel()).stream().mapToDouble(Readings::roughness).toArray();
      double usual = Robust.median(roughness.length, slab -> roughness[slab]);
      double negligible = NEGLIGIBLE_SHARE * strength.peakVolts();
      for (int slab = 0; slab < roughness.length && roughness.length > 2; slab++) {
        if (roughness[slab] > Math.max(ODD_ROUGHNESS * usual, negligible)) {
          noisy.add(slab);
        }
        if (roughness[slab] < usual / (ODD_ROUGHNESS * ODD_ROUGHNESS)
            && (usual > negligible || roughness[slab] == 0)) {
          silent.add(slab);
        }
      }
    }
    List<String> warnings = new ArrayList<>();
    if (!noisy.isEmpty()) {
      warnings.add(badSlab(noisy, "over three times the usual noise"));
    }
    if (!silent.isEmpty()) {
      warnings.add(badSlab(silent, "next to no noise, as if the receiver was off"));
    }
    return warnings;
  }

  private static String badSlab(SortedSet<Integer> slabs, String fault) {
    return "Bad slab: slab "
        + numbers(slabs)
        + " has "
        + fault
        + ". Look at its portraits, and mark it as missing or scan again.";
  }

  static Optional<String> gaps(Portraits portraits) {
    PortraitGrid grid = portraits.grid();
    double[] positions = grid.along(grid.slabAxis());
    double widest =
        IntStream.range(1, positions.length)
            .mapToDouble(slab -> positions[slab] - positions[slab - 1])
            .max()
            .orElse(0);
    double reach =
        2
            * portraits.scanner().passes().stream()
                .mapToDouble(Pass::amplitudeMt)
                .min()
                .orElseThrow()
            / Math.abs(portraits.scanner().gradientTeslaPerM().get(grid.slabAxis()));
    return widest <= reach
        ? Optional.empty()
        : Optional.of(
            "Slab spacing: slabs are up to "
                + Numbers.brief(widest)
                + " mm apart, and the drive reaches over "
                + Numbers.brief(reach)
                + " mm. Iron between them is barely seen; scan closer slabs or raise the drive.");
  }

  private static String numbers(SortedSet<Integer> fromZero) {
    return named(fromZero.stream().map(slab -> Integer.toString(slab + 1)).toList());
  }

  static String named(List<String> names) {
    return String.join(", ", names.subList(0, Math.min(MOST_NAMED, names.size())))
        + (names.size() > MOST_NAMED ? " and " + (names.size() - MOST_NAMED) + " more" : "");
  }
}
