package org.mh3d.portrait.raster;

import java.util.Arrays;
import java.util.BitSet;
import org.mh3d.base.Axis;
import org.mh3d.portrait.PortraitGrid;
import org.mh3d.scan.Scan;

/**
 * The raster that was found in a scan's trajectory.
 *
 * @param stops the places at which the focus rests; 0 if it moves continuously
 * @param sweeps in the fullest slab
 * @param stepMm between samples along a sweep
 * @param pitchMm between sweeps
 * @param usedShare of the samples; the others are fly-backs and moves between slabs
 */
public record RasterSummary(
    PortraitGrid grid,
    Axis fast,
    Axis slow,
    int stops,
    int sweeps,
    double stepMm,
    double pitchMm,
    double usedShare) {
  public static RasterSummary of(Scan scan) {
    ScanLayout layout = ScanLayout.of(scan);
    Raster raster = layout.raster();
    BitSet used = new BitSet();
    raster.slabs().forEach(slab -> Arrays.stream(slab.samples()).forEach(used::set));
    return new RasterSummary(
        layout.sampling().grid(),
        raster.fast(),
        raster.slow(),
        layout.stops().isPresent() ? layout.track().size() : 0,
        raster.fullest().sweeps().size(),
        layout.sampling().stepMm(),
        layout.sampling().pitchMm(),
        used.cardinality() / (double) layout.track().size());
  }
}
