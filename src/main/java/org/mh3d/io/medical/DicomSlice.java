package org.mh3d.io.medical;

import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;
import java.util.function.ToDoubleFunction;
import java.util.stream.Stream;
import org.mh3d.base.BadInputException;
import org.mh3d.base.Vec3;

/**
 * One plane of a DICOM series.
 *
 * @param frame its place in its file, from 0
 */
record DicomSlice(Path path, int frame, Attributes file) {
  /** What tells the time of an image, from the surest down. */
  private static final List<ToDoubleFunction<DicomSlice>> TIMES =
      List.of(
          slice -> slice.number(Tag.FRAME_CONTENT, Tag.TEMPORAL_INDEX, 0),
          slice -> slice.file.number(Tag.TEMPORAL_POSITION, 0),
          slice -> slice.entry(Tag.ENERGY_VECTOR, 0),
          slice -> slice.entry(Tag.DETECTOR_VECTOR, 0),
          slice -> slice.entry(Tag.PHASE_VECTOR, 0),
          slice -> slice.entry(Tag.TIME_VECTOR, 0),
          slice -> slice.entry(Tag.BEAT_VECTOR, 0),
          slice -> slice.entry(Tag.GATE_VECTOR, 0),
          // A PET's gates follow their trigger times alone.
          slice ->
              slice.file.text(Tag.SERIES_TYPE).startsWith("GATED")
                  ? 0
                  : slice.file.number(Tag.FRAME_TIME, 0),
          slice -> slice.file.number(Tag.TRIGGER_TIME, 0),
          slice -> slice.number(Tag.CARDIAC_GATING, Tag.CARDIAC_DELAY, 0),
          slice -> slice.number(Tag.FRAME_CONTENT, Tag.FRAME_MOMENT, 0),
          slice -> slice.file.number(Tag.ACQUISITION_MOMENT, 0),
          slice -> slice.file.number(Tag.ACQUISITION_DATE, 0),
          slice -> slice.file.number(Tag.ACQUISITION_TIME, 0),
          slice -> slice.file.number(Tag.ACQUISITION_NUMBER, 0),
          slice -> slice.file.number(Tag.ECHO, 0),
          slice -> slice.isCine() ? slice.frame : 0);

  private static final Comparator<DicomSlice> BY_STATED_TIME =
      TIMES.stream()
          .map(Comparator::comparingDouble)
          .reduce(Comparator::thenComparing)
          .orElseThrow();

  /** The order of the images at one position. */
  static final Comparator<DicomSlice> IN_TIME =
      BY_STATED_TIME
          .thenComparingDouble(slice -> slice.file.number(Tag.INSTANCE_NUMBER, 0))
          .thenComparing(
              slice -> slice.numbers(Tag.FRAME_CONTENT, Tag.DIMENSION_INDICES), Arrays::compare)
          .thenComparingDouble(slice -> slice.file.number(Tag.FRAME_OFFSET, 0))
          .thenComparing(DicomSlice::path)
          .thenComparingInt(DicomSlice::frame);

  private static final double SAME_SCALE = 1e-3;

  /** Whether the two state times, and this one's is the earlier. */
  boolean isBefore(DicomSlice other) {
    return BY_STATED_TIME.compare(this, other) < 0;
  }

  /** What it shows. Images at one position that differ in this are no time series. */
  List<Object> kind() {
    return List.of(
        file.text(Tag.IMAGE_TYPE),
        file.text(Tag.COMPLEX_PART),
        own(Tag.MR_FRAME_TYPE).stream()
            .map(type -> type.text(Tag.FRAME_TYPE) + type.text(Tag.COMPLEX_PART))
            .toList(),
        file.number(Tag.ECHO, 0),
        entry(Tag.ENERGY_VECTOR, 0),
        entry(Tag.DETECTOR_VECTOR, 0));
  }

  /** What messages call it. */
  String name() {
    return (file.frames() > 1 ? "frame " + (frame + 1) + " of " : "") + path.getFileName();
  }

  /** This frame's entry in a list with one for each. */
  private double entry(Tag vector, double otherwise) {
    double[] entries = file.numbers(vector);
    return frame < entries.length ? entries[frame] : otherwise;
  }

  private boolean isCine() {
    return file.pointsTo(Tag.FRAME_POINTER, Tag.CINE_STEP)
        || file.pointsTo(Tag.FRAME_POINTER, Tag.CINE_STEPS);
  }

  /** Whether its file says what each frame shows, as one of nuclear medicine or a film does. */
  boolean isIndexed() {
    return file.has(Tag.SLICE_VECTOR)
        || file.has(Tag.TIME_VECTOR)
        || file.has(Tag.GATE_VECTOR)
        || isCine();
  }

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

  private double rescaleSlope() {
    double slope = number(Tag.VALUE_TRANSFORMATION, Tag.SLOPE, file.number(Tag.GRID_SCALE, 1));
    // Some programs write 0 for values that are not scaled.
    return slope == 0 ? 1 : slope;
  }

  private double rescaleIntercept() {
    return number(Tag.VALUE_TRANSFORMATION, Tag.INTERCEPT, 0);
  }

  /** The mapping of stored to real-world values, which enhanced files may have for a rescale. */
  private Optional<Attributes> mapping() {
    return Stream.of(
            own(Tag.REAL_VALUES).stream(),
            file.items(Tag.SHARED_GROUPS).stream()
                .flatMap(shared -> shared.items(Tag.REAL_VALUES).stream()),
            file.items(Tag.REAL_VALUES).stream())
        .flatMap(items -> items)
        .findFirst();
  }

  private Optional<Attributes> usedMapping() {
    return mapping()
        .filter(map -> map.has(Tag.REAL_SLOPE) && rescaleSlope() == 1 && rescaleIntercept() == 0);
  }

  double slope() {
    return usedMapping().map(map -> map.number(Tag.REAL_SLOPE, 1)).orElseGet(this::rescaleSlope);
  }

  double intercept() {
    return usedMapping()
        .map(map -> map.number(Tag.REAL_INTERCEPT, 0))
        .orElseGet(this::rescaleIntercept);
  }

  boolean hasUnusedMapping() {
    return mapping()
        .filter(map -> !(Math.abs(map.number(Tag.REAL_SLOPE, 0) / slope() - 1) < SAME_SCALE))
        .isPresent();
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
    Vec3 direction = Vec3.of(axis -> cosines[3 * which + axis.index()]);
    // The spacing between rows comes first.
    return direction.times(spacing[1 - which] / direction.length());
  }

  Vec3 normal() {
    Vec3 normal = alongRow().cross(alongColumn());
    return normal.times(1 / normal.length());
  }

  /** To the next slice, for where positions do not tell; NaN if it is not given. */
  double spacingMm() {
    double spacing = number(Tag.PIXEL_MEASURES, Tag.SLICE_SPACING, 0);
    return spacing != 0 ? spacing : number(Tag.PIXEL_MEASURES, Tag.SLICE_THICKNESS, Double.NaN);
  }

  /** How far along the normal it lies, from an unknown start; NaN if it does not say. */
  double location() {
    return entry(
        Tag.SLICE_LOCATIONS,
        file.frames() == 1 ? file.number(Tag.SLICE_LOCATION, Double.NaN) : Double.NaN);
  }

  /** The centre of its first pixel. An older kind of file gives that of its first frame alone. */
  Vec3 position() {
    double[] at = numbers(Tag.PLANE_POSITION, Tag.POSITION);
    Vec3 given = at.length == 3 ? Vec3.of(axis -> at[axis.index()]) : Vec3.ZERO;
    if (file.frames() == 1 || !file.items(Tag.FRAME_GROUPS).isEmpty()) {
      return given;
    }
    for (Tag depths : List.of(Tag.GRID_OFFSETS, Tag.SLICE_LOCATIONS)) {
      if (file.numbers(depths).length == file.frames()) {
        return given.plus(normal().times(entry(depths, 0) - file.number(depths, 0)));
      }
    }
    double slice = isIndexed() ? entry(Tag.SLICE_VECTOR, 1) - 1 : frame;
    return slice == 0 ? given : given.plus(normal().times(slice * spacingMm()));
  }
}
