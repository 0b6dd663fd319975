package org.mh3d.workflow;

import ij.ImagePlus;
import ij.measure.Calibration;
import java.util.Comparator;
import java.util.List;
import java.util.OptionalDouble;
import java.util.function.Consumer;
import org.mh3d.base.Affine;
import org.mh3d.base.Axis;
import org.mh3d.base.BadInputException;
import org.mh3d.base.Grid;
import org.mh3d.base.GridAxis;
import org.mh3d.base.Numbers;
import org.mh3d.base.Vec3;
import org.mh3d.io.image.Anatomy;
import org.mh3d.io.image.CheckedIron;
import org.mh3d.measure.Measurement;
import org.mh3d.registration.PlaneMarkers;

/** Where a photograph or an X-ray lies behind the projection of an iron image. */
final class IronOnPhoto {
  /** By how much the shapes of a picture and a field of view may differ and still be one. */
  private static final double SAME_SHAPE = 0.05;

  private static final String CURE =
      " Click three markers on it, or give its pixel size and origin in Image > Properties.";

  private IronOnPhoto() {}

  /**
   * The map from its pixels to mm on the iron's grid.
   *
   * @param markers in pixels; may be none
   */
  static Affine place(
      CheckedIron iron, Axis along, ImagePlus photo, List<Vec3> markers, Consumer<String> warn) {
    Axis across = along.others().get(0);
    Axis down = along.others().get(1);
    GridAxis columns = iron.image().grid().get(across);
    GridAxis rows = iron.image().grid().get(down);
    Affine plane = new Affine(unit(across), unit(down), unit(along), Vec3.ZERO);
    if (markers.isEmpty()) {
      return plane.after(unmarked(photo, columns, rows, warn));
    }
    List<Vec3> sources =
        Measurement.of(iron.image().meanOverFrames(), iron.sources(OptionalDouble.empty())).stream()
            .sorted(Comparator.comparingDouble(Measurement::iron).reversed())
            .map(source -> new Vec3(source.centreMm().get(across), source.centreMm().get(down), 0))
            .toList();
    Affine toMm =
        PlaneMarkers.match(markers, sources, Math.max(columns.stepMm(), rows.stepMm())).toMm();
    return plane.after(toMm);
  }

  private static Affine unmarked(
      ImagePlus photo, GridAxis columns, GridAxis rows, Consumer<String> warn) {
    Calibration stated = photo.getCalibration();
    double width = columns.size() * columns.stepMm() / photo.getWidth();
    double height = rows.size() * rows.stepMm() / photo.getHeight();
    // Inches are a camera's size for printing, and say nothing of the animal.
    if (stated.scaled() && !stated.getUnit().startsWith("inch")) {
      Grid grid = Anatomy.of(photo).grid();
      if (stated.xOrigin != 0 || stated.yOrigin != 0) {
        if (!overlap(grid.x(), columns) || !overlap(grid.y(), rows)) {
          throw new BadInputException(photo.getTitle() + " lies beside the iron image." + CURE);
        }
        return Affine.of(grid);
      }
      width = grid.x().stepMm();
      height = grid.y().stepMm();
    } else if (Math.abs(width / height - 1) > SAME_SHAPE) {
      throw new BadInputException(
          photo.getTitle() + " has no pixel size, and not the shape of the field of view." + CURE);
    }
    warn.accept(
        "%s has no markers, so it is taken to be %s mm wide and centred on the field of view."
            .formatted(photo.getTitle(), Numbers.brief(width * photo.getWidth())));
    return Affine.of(
        new Grid(
            GridAxis.centred(columns.centreMm(), width, photo.getWidth()),
            GridAxis.centred(rows.centreMm(), height, photo.getHeight()),
            new GridAxis(0, 1, 1)));
  }

  private static boolean overlap(GridAxis one, GridAxis other) {
    return one.firstMm() < other.lastMm() && other.firstMm() < one.lastMm();
  }

  private static Vec3 unit(Axis axis) {
    return Vec3.of(other -> other == axis ? 1 : 0);
  }
}
