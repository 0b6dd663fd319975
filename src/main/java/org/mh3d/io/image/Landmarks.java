package org.mh3d.io.image;

import ij.ImagePlus;
import ij.gui.PointRoi;
import ij.gui.Roi;
import ij.process.FloatPolygon;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import org.mh3d.base.Affine;
import org.mh3d.base.Axis;
import org.mh3d.base.BadInputException;
import org.mh3d.base.Grid;
import org.mh3d.base.Vec3;
import org.mh3d.io.InputFiles;
import org.mh3d.io.json.SlicerMarkups;
import org.mh3d.io.medical.Coordinates;
import org.mh3d.io.medical.Points;
import org.mh3d.io.table.PointTable;

/** The markers of an anatomical image, in mm on its grid. */
public final class Landmarks {
  private Landmarks() {}

  /** From a table, 3D Slicer's markups, or ImageJ's saved points. */
  public static List<Vec3> read(Path file, Anatomy anatomy) {
    InputFiles.require(file);
    if (file.toString().toLowerCase(Locale.ROOT).matches(".*\\.(roi|zip)")) {
      return of(Regions.read(file), anatomy);
    }
    return of(
        SlicerMarkups.read(file).orElseGet(() -> PointTable.markers(file)),
        file.toString(),
        anatomy);
  }

  /** From positions in mm, which messages call by the name of their source. */
  public static List<Vec3> of(Points points, String source, Anatomy anatomy) {
    Placement placement = anatomy.placement();
    boolean named = points.coordinates() != Coordinates.OWN;
    if (named && placement.coordinates() == Coordinates.OWN) {
      throw new BadInputException(
          "%s gives positions in the subject, and %s does not say how the subject lay. Give the NIfTI or DICOM on which they were placed."
              .formatted(source, anatomy.image().getTitle()));
    }
    Coordinates used = named ? points.coordinates() : placement.coordinates();
    Affine toGrid = placement.toRas().inverse().after(used.toRas());
    List<Vec3> given = points.positionsMm();
    for (int i = 0; i < given.size(); i++) {
      if (!isWithin(anatomy.grid(), toGrid.apply(given.get(i)))) {
        Affine other = toGrid.after(Coordinates.LPS.toRas());
        boolean swapped =
            !named && given.stream().allMatch(at -> isWithin(anatomy.grid(), other.apply(at)));
        throw new BadInputException(
            "Marker %s of %s, at %s mm, lies outside %s. %s"
                .formatted(
                    i + 1,
                    source,
                    given.get(i),
                    anatomy.image().getTitle(),
                    swapped
                        ? "With x and y negated all would lie inside: give RAS for a NIfTI, and LPS for DICOM."
                        : "Give positions in mm, in that image's coordinates."));
      }
    }
    return given.stream().map(toGrid::apply).toList();
  }

  private static boolean isWithin(Grid grid, Vec3 mm) {
    return Axis.ALL.stream()
        .allMatch(
            axis ->
                Math.abs(mm.get(axis) - grid.get(axis).centreMm())
                    <= grid.get(axis).stepMm() * (grid.get(axis).size() + 1) / 2);
  }

  /** The points among these regions, each on the slice where it was clicked. */
  public static List<Vec3> of(List<Roi> regions, Anatomy anatomy) {
    ImagePlus image = anatomy.image();
    Grid grid = anatomy.grid();
    List<Vec3> markers = new ArrayList<>();
    for (Roi region : regions) {
      FloatPolygon points =
          region instanceof PointRoi ? region.getFloatPolygon() : new FloatPolygon();
      for (int i = 0; i < points.npoints; i++) {
        int plane = ((PointRoi) region).getPointPosition(i);
        int slice =
            plane > 0 && plane <= image.getStackSize()
                ? image.convertIndexToPosition(plane)[1]
                : Regions.sliceOf(region, image);
        // Unlike an outline's, a point's whole coordinates are a pixel's centre.
        Vec3 mm =
            new Vec3(
                grid.x().at(points.xpoints[i]),
                grid.y().at(points.ypoints[i]),
                grid.z().at(slice - 1));
        if (slice < 1 || plane > image.getStackSize() || !isWithin(grid, mm)) {
          throw new BadInputException(
              "Point %s is on no slice of %s. Click each marker there with the multi-point tool."
                  .formatted(markers.size() + 1, image.getTitle()));
        }
        markers.add(mm);
      }
    }
    return markers;
  }
}
