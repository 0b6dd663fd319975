package org.mh3d.io.image;

import ij.ImagePlus;
import java.util.Arrays;
import java.util.Objects;
import java.util.stream.Collectors;
import org.mh3d.base.Affine;
import org.mh3d.base.BadInputException;
import org.mh3d.base.Vec3;
import org.mh3d.io.medical.Coordinates;

/**
 * How an image's grid lies in the subject. ImageJ knows no oblique grid, so this is kept in the
 * image's Info. It acts on calibrated positions, and so still holds for a crop.
 *
 * @param toRas from mm along the columns, rows and slices
 * @param coordinates those in which positions in the image are given to and taken from the user
 * @param frameOfReference DICOM's name for the world in which it lies; may be empty
 */
public record Placement(Affine toRas, Coordinates coordinates, String frameOfReference) {
  /** A scanner's x, y and z are RAS. */
  public static final Placement SCANNER = new Placement(Affine.IDENTITY, Coordinates.RAS, "");

  static final String MATRIX_KEY = "to_ras";
  private static final String COORDINATES_KEY = "coordinates";
  private static final String FRAME_KEY = "frame_of_reference";

  public static Placement of(ImagePlus image) {
    String info = Objects.requireNonNullElse(image.getInfoProperty(), "");
    // Another program's image has these lines and no record.
    ImageRecord lines =
        ImageRecord.parse(info + "\n" + ImageRecord.of("").text(), image.getTitle());
    Coordinates usual =
        ImagePluses.record(image).entries().isEmpty() ? Coordinates.OWN : Coordinates.RAS;
    return in(lines, usual);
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
        lines.get(FRAME_KEY).orElse("").strip());
  }

  public ImageRecord addTo(ImageRecord record) {
    return record
        .with(MATRIX_KEY, isTurned() ? text(toRas) : "")
        .with(COORDINATES_KEY, coordinates.name())
        .with(FRAME_KEY, frameOfReference);
  }

  /** A matrix as a record holds it. */
  public static String text(Affine map) {
    return Arrays.stream(map.rows()).mapToObj(ImageRecord::exact).collect(Collectors.joining(","));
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
