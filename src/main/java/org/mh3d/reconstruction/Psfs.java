package org.mh3d.reconstruction;

import java.util.Comparator;
import java.util.List;
import org.mh3d.base.Axis;
import org.mh3d.base.BadInputException;
import org.mh3d.base.Grid;
import org.mh3d.base.GridAxis;
import org.mh3d.base.Planes;
import org.mh3d.calibration.Calibration;
import org.mh3d.physics.PsfKind;
import org.mh3d.portrait.Portraits;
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

  /** One channel's PSF for a field component. */
  public Planes image(Channel channel, Axis component) {
    return images.stream()
        .filter(image -> image.channel.equals(channel) && image.component == component)
        .findFirst()
        .orElseThrow(
            () ->
                new BadInputException(
                    name
                        + " holds "
                        + images.stream()
                            .map(
                                image ->
                                    image.channel.label(calibration.scanner())
                                        + " b"
                                        + image.component)
                            .toList()
                        + "; the portraits need "
                        + channel.label(calibration.scanner())
                        + " b"
                        + component
                        + ". Make the PSFs with the same harmonics and coil."))
        .values;
  }

  /** The settings with these PSFs' steps. Refuses other steps, and a mesh that has other axes. */
  Settings adapt(Settings settings, Portraits portraits) {
    Axis across = portraits.grid().slabAxis();
    Axis within =
        across.others().stream()
            .max(Comparator.comparingInt(axis -> grid.get(axis).size()))
            .orElseThrow();
    Settings adapted =
        settings.withMesh(
            settings.pixelSizeMm().orElse(grid.get(within).stepMm()),
            settings.voxelDepthMm().orElse(grid.get(across).stepMm()));
    Grid mesh =
        Mesh.of(portraits.scanner(), calibration.tracer(), portraits.grid(), adapted).grid();
    for (Axis axis : Axis.ALL) {
      GridAxis mine = grid.get(axis);
      GridAxis needed = mesh.get(axis);
      if (needed.size() > 1
          && (mine.size() == 1 || Math.abs(mine.stepMm() / needed.stepMm() - 1) > 1e-3)) {
        throw new BadInputException(
            name
                + " is on a grid of "
                + grid.shape()
                + " with steps of "
                + grid.stepsMm()
                + " mm, but the mesh for "
                + portraits.name()
                + " is "
                + mesh.shape()
                + " with steps of "
                + mesh.stepsMm()
                + " mm. Make the PSFs for this scan, with the same pixel_size and voxel_depth.");
      }
    }
    return adapted;
  }
}
