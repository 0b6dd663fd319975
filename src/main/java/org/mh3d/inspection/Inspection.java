package org.mh3d.inspection;

import java.util.ArrayList;
import java.util.Collections;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;
import org.mh3d.base.Progress;
import org.mh3d.portrait.AngleView;
import org.mh3d.portrait.FilteredScan;
import org.mh3d.portrait.Portraits;
import org.mh3d.scan.Scan;
import org.mh3d.scan.Signal;

/**
 * The verdict on a scan.
 *
 * @param strengths one for each channel
 * @param suggested the harmonics that rise above the noise
 */
public record Inspection(List<Strength> strengths, List<Integer> suggested, List<String> warnings) {
  public Inspection {
    strengths = List.copyOf(strengths);
    suggested = List.copyOf(suggested);
    warnings = List.copyOf(warnings);
  }

  /**
   * Takes the scan's harmonics before and after gridding, and its samples as the converter gave
   * them if the file has those.
   */
  public static Inspection of(
      Scan scan,
      Optional<Signal> digitised,
      FilteredScan bands,
      Portraits portraits,
      Progress progress) {
    Slabs slabs = new Slabs(bands, portraits.grid());
    List<Strength> strengths =
        bands.noiseVolts().entrySet().stream()
            .map(noise -> Strength.of(noise.getKey(), noise.getValue(), slabs))
            .toList();
    List<Integer> suggested =
        strengths.stream()
            .filter(Strength::isUseful)
            .map(strength -> strength.channel().harmonic())
            .distinct()
            .sorted()
            .toList();
    List<String> warnings = new ArrayList<>(portraits.warnings());
    portraits.disturbances().sentences().forEach(found -> warnings.add("Disturbance: " + found));
    if (suggested.isEmpty()) {
      warnings.add("No signal: no harmonic rises above the noise.");
    }
    digitised.ifPresent(signal -> warnings.addAll(Clipping.warnings(scan, signal, progress)));
    progress.report("Checking the slabs", 0);
    SlabChecks.background(slabs, strengths).ifPresent(warnings::add);
    Strength strongest =
        Collections.max(strengths, Comparator.comparingDouble(Strength::peakVolts));
    // A file's period that holds several drive cycles has its fundamental elsewhere.
    digitised
        .filter(signal -> signal.samplesPerPeriod() == scan.signal().samplesPerPeriod())
        .flatMap(signal -> PhaseDrift.ofFeedThrough(scan, signal))
        .or(() -> PhaseDrift.ofHarmonic(slabs, strongest))
        .ifPresent(warnings::add);
    warnings.addAll(SlabChecks.badSlabs(slabs, strengths));
    warnings.addAll(AngleChecks.badAngles(scan.scanner(), strengths));
    AngleView.coverage(portraits).ifPresent(warnings::add);

    SlabChecks.gaps(portraits).ifPresent(warnings::add);
    return new Inspection(strengths, suggested, warnings);
  }
}
