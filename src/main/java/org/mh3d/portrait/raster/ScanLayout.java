package org.mh3d.portrait.raster;

import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.mh3d.base.BadInputException;
import org.mh3d.scan.Scan;
import org.mh3d.scan.Scanner;

/**
 * Where a scan's samples lie, as found from its trajectory alone.
 *
 * @param stops empty if the focus moves continuously
 */
public record ScanLayout(
    Optional<Stops> stops,
    FocusTrack track,
    Raster raster,
    Sampling sampling,
    List<String> warnings) {
  public static ScanLayout of(Scan scan) {
    try {
      return find(scan);
    } catch (BadInputException e) {
      // A scan that stopped within its first sweeps is no raster yet, and the reader has said why.
      throw new BadInputException(
          Stream.concat(scan.warnings().stream(), Stream.of(e.getMessage()))
              .collect(Collectors.joining(" ")),
          e);
    }
  }

  private static ScanLayout find(Scan scan) {
    Scanner scanner = scan.scanner();
    Optional<Stops> stops = Stops.find(FocusTrack.of(scan), scan.trajectory().stepped());
    FocusTrack track = stops.map(Stops::track).orElseGet(() -> FocusTrack.of(scan));
    Raster raster =
        stops
            .flatMap(found -> LatticeFinder.find(track, scanner.firstPass().driveAxis()))
            .orElseGet(() -> new SlabFinder(scan.name(), track).find(scanner, stops.isPresent()));
    RasterChecks checks = new RasterChecks(scan.name(), track, raster);
    List<String> warnings = new ArrayList<>();
    checks.flatness().ifPresent(warnings::add);
    Sampling sampling = Sampling.of(track, raster);
    warnings.addAll(checks.density(sampling, stops.isPresent()));
    return new ScanLayout(stops, track, raster, sampling, warnings);
  }
}
