package org.mh3d.physics.simulation;

import java.util.List;
import org.mh3d.base.Axis;
import org.mh3d.base.Vec3;
import org.mh3d.scan.Scanner;

/**
 * The frame in which a phantom is drawn: x along the sweeps, y across them and z across the slabs.
 * For a line that turns it is the cylinder that is seen, with z along the bore.
 *
 * @param axes the scanner's axes along that x, y and z
 * @param halfMm half the field of view along them
 * @param centreMm in the scanner
 */
record Layout(List<Axis> axes, Vec3 halfMm, Vec3 centreMm) {
  static Layout of(Zigzag raster) {
    List<Axis> axes = List.of(raster.fast(), raster.slow(), raster.slabAxis());
    return new Layout(
        axes, Vec3.of(axis -> raster.spanMm(axes.get(axis.index())) / 2), raster.centreMm());
  }

  static Layout of(Simulation setup) {
    Scanner scanner = setup.scanner();
    Zigzag raster = setup.raster();
    if (!scanner.isTurning()) {
      return of(raster);
    }
    Axis bore = scanner.bore();
    double width = raster.spanMm(scanner.acrossAxis());
    return new Layout(
        List.of(scanner.acrossAxis(), scanner.lineAxis(), bore),
        new Vec3(width, width, raster.spanMm(bore)).times(0.5),
        Vec3.of(axis -> axis == bore ? raster.centreMm().get(bore) : 0));
  }

  Vec3 toScanner(Vec3 offsetMm) {
    return centreMm.plus(Vec3.of(axis -> offsetMm.get(Axis.ALL.get(axes.indexOf(axis)))));
  }

  /** A scanner's lengths, along this frame's axes. */
  Vec3 along(Vec3 lengths) {
    return Vec3.of(axis -> lengths.get(axes.get(axis.index())));
  }
}
