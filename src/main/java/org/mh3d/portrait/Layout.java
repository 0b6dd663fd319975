package org.mh3d.portrait;

import java.util.Optional;
import org.mh3d.scan.Scan;
import org.mh3d.scan.Scanner;

/**
 * Where a scan's samples lie, as found from its trajectory alone.
 *
 * @param stops empty if the focus moves continuously
 */
record Layout(Optional<Stops> stops, Track track, Raster raster, Sampling sampling) {
  static Layout of(Scan scan) {
    Scanner scanner = scan.scanner();
    Optional<Stops> stops = Stops.find(Track.of(scan), scan.trajectory().stepped());
    Track track = stops.map(Stops::track).orElseGet(() -> Track.of(scan));
    Raster raster =
        stops
            .flatMap(found -> LatticeFinder.find(track, scanner.passes().get(0).driveAxis()))
            .orElseGet(() -> new SlabFinder(scan.name(), track).find(scanner, stops.isPresent()));
    return new Layout(stops, track, raster, Sampling.of(track, raster));
  }
}
