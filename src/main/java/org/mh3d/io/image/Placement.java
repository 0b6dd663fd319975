package org.mh3d.io.image;

import ij.ImagePlus;
import java.util.Arrays;
import org.mh3d.base.Affine;
import org.mh3d.base.BadInputException;
import org.mh3d.base.Vec3;
import org.mh3d.io.medical.Coordinates;
import org.mh3d.io.medical.Study;
import org.mh3d.io.medical.World;

/**
 * How an image's grid lies in the subject. ImageJ knows no oblique grid, so this is kept in the
 * image's Info. It acts on calibrated positions, and so still holds for a crop.
 *
 * @param toRas from mm along the columns, rows and slices
 * @param coordinates those in which positions in the image are given to and taken from the user
 */
public record Placement(Affine toRas, Coordinates coordinates, World world) {
  /** A scanner's x, y and z are RAS. */
  public static final Placement SCANNER =
      new Placement(Affine.IDENTITY, Coordinates.RAS, World.NONE);

  static final String MATRIX_KEY = "to_ras";
  private static final String COORDINATES_KEY = "coordinates";
  private static final String FRAME_KEY = "frame_of_reference";
  private static final String STUDY_KEY = "dicom_study";
  private static final String STUDY_FILE_KEY = "dicom_file";
  private static final String FORMLESS_KEY = "nifti_forms";
  private static final String FORMLESS = "none";

  public static Placement of(ImagePlus image) {
    Coordinates usual =
        ImagePluses.record(image).entries().isEmpty() ? Coordinates.OWN : Coordinates.RAS;
    return in(ImagePluses.lines(image), usual);
  }

  /** That of an image of our own. */
  public static Placement in(ImageRecord record) {
    return in(record, Coordinates.RAS);
  }

  private static Placement in(ImageRecord lines, Coordinates usual) {
    double[] rows = lines.numbers(MATRIX_KEY);
    return new Placement(
        rows.length == 12 ? Affine.ofRows(rows) : Affine.IDENTITY,
        Arrays.stream(Coordinates.values())
            .filter(named -> named.name().equals(lines.get(COORDINATES_KEY).orElse("").strip()))
            .findFirst()
            .orElse(usual),
        new World(
            lines.get(FRAME_KEY).orElse("").strip(),
            new Study(
                lines.get(STUDY_KEY).orElse("").strip(),
                lines.get(STUDY_FILE_KEY).orElse("").strip()),
            lines.get(FORMLESS_KEY).orElse("").strip().equals(FORMLESS)));
  }

  public ImageRecord addTo(ImageRecord record) {
    return record
        .with(MATRIX_KEY, isTurned() ? text(toRas) : "")
        .with(COORDINATES_KEY, coordinates.name())
        .with(FRAME_KEY, world.frameOfReference())
        .with(STUDY_KEY, world.study().uid())
        .with(STUDY_FILE_KEY, world.study().file())
        .with(FORMLESS_KEY, world.formless() ? FORMLESS : "");
  }

  /** A matrix as a record holds it. */
  public static String text(Affine map) {
    return ImageRecord.exact(Arrays.stream(map.rows()));
  }

  private boolean isTurned() {
    return !toRas.isNear(Affine.IDENTITY, 0);
  }

  /** From the grid to the positions that the user sees. */
  public Affine toShown() {
    return coordinates.toRas().after(toRas);
  }

  /** A position on the grid as the user is given it. NaN stays on its own axis where it can. */
  public Vec3 shown(Vec3 onGrid) {
    return toShown().isNear(Affine.IDENTITY, 0) ? onGrid : toShown().apply(onGrid);
  }

  /** For an image whose columns, rows and slices are to be the scanner's x, y and z. */
  static void requireAlongScannerAxes(ImagePlus image) {
    if (of(image).isTurned()) {
      throw new BadInputException(
          image.getTitle()
              + " is flipped or turned against the scanner's x, y and z. Resample it along those axes (RAS).");
    }
  }
}
