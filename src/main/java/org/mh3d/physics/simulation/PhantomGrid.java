package org.mh3d.physics.simulation;

import org.mh3d.base.Axis;
import org.mh3d.base.Grid;
import org.mh3d.base.GridAxis;
import org.mh3d.scan.Pass;
import org.mh3d.scan.Scanner;

/** Where a phantom is drawn: over the field of view, and finer than a scan resolves. */
public final class PhantomGrid {
  private static final double VOXELS_PER_SCALE = 3;
  private static final int MOST_INTERVALS = 256;

  private static final double MOST_TISSUE_VOXELS = 2e6;

  private PhantomGrid() {}

  public static Grid of(Simulation setup) {
    return Grid.of(axis -> along(axis, setup));
  }

  /** The same, but coarser where a source for each voxel would be too many. */
  public static Grid ofTissue(Simulation setup) {
    Grid fine = of(setup);
    double share = Math.cbrt(MOST_TISSUE_VOXELS / fine.shape().voxels());
    return share >= 1 ? fine : Grid.of(axis -> thinned(fine.get(axis), share));
  }

  private static GridAxis thinned(GridAxis fine, double share) {
    int intervals = 2 * (int) Math.ceil(share * (fine.size() - 1) / 2);
    return intervals == 0
        ? fine
        : GridAxis.centred(
            fine.centreMm(), (fine.lastMm() - fine.firstMm()) / intervals, intervals + 1);
  }

  private static GridAxis along(Axis axis, Simulation setup) {
    Scanner scanner = setup.scanner();
    double span = setup.raster().spanMm(axis);
    for (Pass pass : scanner.passes()) {
      span = span == 0 && pass.driveAxis() == axis ? 2 * scanner.excursionMm(pass) : span;
    }
    double centre = setup.raster().centreMm().get(axis);
    if (scanner.isTurning() && axis != scanner.bore()) {
      // The field of view sweeps a disc about the axis of rotation.
      return axis == scanner.lineAxis()
          ? along(scanner.acrossAxis(), setup)
          : centred(0, span + 2 * Math.abs(centre), axis, setup);
    }
    return centred(centre, span, axis, setup);
  }

  private static GridAxis centred(double centre, double span, Axis axis, Simulation setup) {
    Scanner scanner = setup.scanner();
    double scales =
        span * setup.tracer().sharpestBetaPerMt() * Math.abs(scanner.gradientTeslaPerM().get(axis));
    // An even number of intervals puts a voxel at the centre.
    int intervals =
        Math.min(
            MOST_INTERVALS,
            2 * (int) Math.min(MOST_INTERVALS, Math.ceil(scales * VOXELS_PER_SCALE / 2)));
    return GridAxis.centred(centre, intervals > 0 ? span / intervals : 1, intervals + 1);
  }
}
