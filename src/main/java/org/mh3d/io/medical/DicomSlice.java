package org.mh3d.io.medical;

import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.stream.Stream;
import org.mh3d.base.BadInputException;
import org.mh3d.base.Vec3;

/**
 * One plane of a DICOM series.
 *
 * @param frame its place in its file, from 0
 */
record DicomSlice(Path path, int frame, Attributes file) {
  /** The order of the images at one position. */
  static final Comparator<DicomSlice> IN_TIME =
      Stream.of(
              Tag.TEMPORAL_POSITION,
              Tag.FRAME_TIME,
              Tag.TRIGGER_TIME,
              Tag.ACQUISITION_DATE,
              Tag.ACQUISITION_TIME,
              Tag.INSTANCE_NUMBER)
          .map(tag -> Comparator.comparingDouble((DicomSlice slice) -> slice.file.number(tag, 0)))
          .reduce(Comparator::thenComparing)
          .orElseThrow()
          .thenComparingInt(DicomSlice::frame);

  /** An attribute of this frame; else of all frames, of the detector, or of the file. */
  private double[] numbers(Tag group, Tag tag) {
    List<Attributes> holders = new ArrayList<>(own(group));
    file.items(Tag.SHARED_GROUPS).forEach(shared -> holders.addAll(shared.items(group)));
    holders.add(file);
    holders.addAll(file.items(Tag.DETECTOR));
    return holders.stream()
        .map(holder -> holder.numbers(tag))
        .filter(numbers -> numbers.length > 0)
        .findFirst()
        .orElse(new double[0]);
  }

  private List<Attributes> own(Tag group) {
    List<Attributes> frames = file.items(Tag.FRAME_GROUPS);
    return frame < frames.size() ? frames.get(frame).items(group) : List.of();
  }

  private double number(Tag group, Tag tag, double otherwise) {
    double[] numbers = numbers(group, tag);
    return numbers.length == 0 ? otherwise : numbers[0];
  }

  int columns() {
    return (int) file.number(Tag.COLUMNS, 0);
  }

  int rows() {
    return (int) file.number(Tag.ROWS, 0);
  }

  double slope() {
    return number(Tag.VALUE_TRANSFORMATION, Tag.SLOPE, 1);
  }

  double intercept() {
    return number(Tag.VALUE_TRANSFORMATION, Tag.INTERCEPT, 0);
  }

  /** Whether it says how it lies in the subject. */
  boolean isOriented() {
    return numbers(Tag.PLANE_ORIENTATION, Tag.ORIENTATION).length == 6 && hasPosition();
  }

  boolean hasPosition() {
    return numbers(Tag.PLANE_POSITION, Tag.POSITION).length == 3;
  }

  /** From one column to the next. */
  Vec3 alongRow() {
    return step(0);
  }

  /** From one row to the next. */
  Vec3 alongColumn() {
    return step(1);
  }

  private Vec3 step(int which) {
    double[] spacing = numbers(Tag.PIXEL_MEASURES, Tag.PIXEL_SPACING);
    if (spacing.length != 2) {
      throw new BadInputException(
          path + " has no PixelSpacing, so its size is unknown. Export it with its geometry.");
    }
    double[] cosines =
        isOriented()
            ? numbers(Tag.PLANE_ORIENTATION, Tag.ORIENTATION)
            : new double[] {1, 0, 0, 0, 1, 0};
    // The spacing between rows comes first.
    return Vec3.of(axis -> cosines[3 * which + axis.index()] * spacing[1 - which]);
  }

  Vec3 normal() {
    Vec3 normal = alongRow().cross(alongColumn());
    return normal.times(1 / normal.length());
  }

  /** To the next slice, for where positions do not tell; NaN if it is not given. */
  double spacingMm() {
    return number(
        Tag.PIXEL_MEASURES,
        Tag.SLICE_SPACING,
        number(Tag.PIXEL_MEASURES, Tag.SLICE_THICKNESS, Double.NaN));
  }

  /** The centre of its first pixel. The frames of an older kind of file follow each other. */
  Vec3 position() {
    double[] at = numbers(Tag.PLANE_POSITION, Tag.POSITION);
    Vec3 given = Vec3.of(axis -> at[axis.index()]);
    return frame > 0 && own(Tag.PLANE_POSITION).isEmpty() && file.items(Tag.FRAME_GROUPS).isEmpty()
        ? given.plus(normal().times(frame * spacingMm()))
        : given;
  }
}
