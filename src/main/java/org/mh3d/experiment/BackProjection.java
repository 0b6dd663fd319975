package org.mh3d.experiment;

import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import org.mh3d.base.Grid;
import org.mh3d.base.GridAxis;
import org.mh3d.base.Progress;
import org.mh3d.base.Vec3;
import org.mh3d.base.Volume;
import org.mh3d.base.parallel.Parallel;
import org.mh3d.calibration.Calibration;
import org.mh3d.portrait.AngleView;
import org.mh3d.portrait.Portraits;
import org.mh3d.reconstruction.Mh3d;
import org.mh3d.reconstruction.Settings;
import org.mh3d.scan.Turn;

/**
 * The usual way to a 3D image from a line that turns: a 2D image at each angle, then filtered
 * back-projection. For a line along y that turns about z, at even angles over 180° or 360°.
 */
final class BackProjection {
  /** An image in µg a pixel, one voxel deep along y, in the magnet's frame. */
  record View(Turn turn, Volume iron) {}

  private BackProjection() {}

  /** Each angle deconvolved by itself. */
  static List<View> views(
      Portraits portraits, Calibration calibration, Settings settings, Progress progress) {
    Mh3d engine = new Mh3d();
    List<View> views = new ArrayList<>();
    for (AngleView view : AngleView.each(portraits)) {
      views.add(
          new View(
              view.turn(),
              engine
                  .reconstruct(view.portraits(), calibration, Optional.empty(), settings, progress)
                  .iron()));
    }
    return views;
  }

  /** In µg a voxel, with the views' pixels. It is zero outside the disc that every angle sees. */
  static Volume of(List<View> views) {
    Grid flat = views.get(0).iron.grid();
    GridAxis across = flat.x();
    double radius = Math.min(-across.firstMm(), across.lastMm());
    Volume image = Volume.zeros(new Grid(across, across, flat.z()));
    for (View view : views) {
      Vec3 direction = view.turn.toScanner(new Vec3(1, 0, 0));
      Parallel.forEach(
          flat.z().size(),
          z -> {
            double[] row = filtered(view.iron.values().data()[z]);
            float[] plane = image.values().data()[z];
            for (int i = 0; i < plane.length; i++) {
              double x = across.at(i % across.size());
              double y = across.at(Math.floorDiv(i, across.size()));
              if (x * x + y * y < radius * radius) {
                double at = across.indexOf(x * direction.x() + y * direction.y());
                int left = Math.min((int) at, row.length - 2);
                double value = row[left] + (at - left) * (row[left + 1] - row[left]);
                plane[i] += (float) (Math.PI / views.size() * value);
              }
            }
          });
    }
    return image;
  }

  /** By a ramp under a Hann window. It is summed in space, so that nothing wraps around. */
  private static double[] filtered(float[] row) {
    double[] out = new double[row.length];
    for (int lag = 1 - row.length; lag < row.length; lag++) {
      double tap = (ramp(lag - 1) + 2 * ramp(lag) + ramp(lag + 1)) / 4;
      for (int i = Math.max(0, lag); i < Math.min(row.length, row.length + lag); i++) {
        out[i] += tap * row[i - lag];
      }
    }
    return out;
  }

  /** The inverse transform of |f| up to half a cycle a pixel. */
  private static double ramp(int lag) {
    if (lag == 0) {
      return 0.25;
    }
    return lag % 2 == 0 ? 0 : -1 / Math.pow(Math.PI * lag, 2);
  }
}
