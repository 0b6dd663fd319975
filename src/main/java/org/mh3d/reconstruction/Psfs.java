package org.mh3d.reconstruction;

import java.util.List;
import org.mh3d.base.Axis;
import org.mh3d.base.Grid;
import org.mh3d.base.Planes;
import org.mh3d.calibration.Calibration;
import org.mh3d.physics.PsfKind;
import org.mh3d.scan.Channel;

/**
 * Sampled point-spread functions, with the calibration that portraits need in order to match them.
 *
 * @param grid offsets, focus minus source, with an odd size and zero at the centre of each axis
 */
public record Psfs(
    String name, PsfKind kind, Calibration calibration, Grid grid, List<Image> images) {
  /**
   * The in-phase portrait of one unit of iron, in volts, seen by a coil along {@code component}.
   */
  public record Image(Channel channel, Axis component, Planes values) {}

  public Psfs {
    images = List.copyOf(images);
  }
}
