package org.mh3d.io.medical;

import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Collections;
import java.util.Comparator;
import java.util.List;
import java.util.function.Function;
import java.util.stream.IntStream;
import org.mh3d.base.Affine;
import org.mh3d.base.Axis;
import org.mh3d.base.BadInputException;
import org.mh3d.base.Numbers;
import org.mh3d.base.Vec3;

/** Puts a DICOM series' slices in order by place and time, and finds their grid. */
final class SliceStack {
  /** Positions and steps are rounded text. */
  private static final double SAME_MM = 1e-3;

  private static final double SAME_STEP = 2e-3;

  /** A slice may be this share of a step from its place on an even grid. */
  private static final double UNEVEN = 0.1;

  private final Path given;
  private final List<DicomSlice> slices;
  private final Vec3 normal;
  private final Function<DicomSlice, Vec3> position;
  private final List<List<DicomSlice>> places;
  private final List<String> warnings = new ArrayList<>();

  SliceStack(Path given, List<DicomSlice> unordered) {
    this.given = given;
    slices = unordered.stream().sorted(DicomSlice.IN_TIME).toList();
    slices.forEach(slice -> requireAlike(slices.get(0), slice));
    normal = slices.get(0).normal();
    position = positions();
    places = byPosition();
    if (places.get(0).stream().map(DicomSlice::kind).distinct().count() > 1) {
      warnings.add(
          "has images of several kinds at each position, such as magnitude and phase, echoes or energy windows, which are read as time frames. Use the frame that you mean, or export that kind alone.");
    } else if (places.size() == 1 && slices.size() > 1 && !slices.get(0).isBefore(last(slices))) {
      warnings.add(
          "has %s images with one position and no times, which are read as time frames. If they are slices, export them with their positions."
              .formatted(slices.size()));
    }
  }

  /** For each position its images in time; the positions in the direction of their numbers. */
  List<List<DicomSlice>> places() {
    return places;
  }

  List<String> warnings() {
    return warnings;
  }

  private static <T> T last(List<T> list) {
    return list.get(list.size() - 1);
  }

  private BadInputException refusal(String reason) {
    return new BadInputException(given + " " + reason + ".");
  }

  private void requireAlike(DicomSlice one, DicomSlice other) {
    if (one.columns() != other.columns()
        || one.rows() != other.rows()
        || one.hasPosition() != other.hasPosition()
        || one.alongRow().minus(other.alongRow()).length() > SAME_STEP * one.alongRow().length()
        || one.alongColumn().minus(other.alongColumn()).length()
            > SAME_STEP * one.alongColumn().length()) {
      throw refusal(
          "is no single stack: %s and %s differ in size or direction. Take out any overview image"
              .formatted(one.name(), other.name()));
    }
  }

  /** Where positions are missing or all the same, SliceLocation may tell; else the order does. */
  private Function<DicomSlice, Vec3> positions() {
    DicomSlice first = slices.get(0);
    boolean onePosition =
        !first.hasPosition()
            || slices.stream()
                .allMatch(slice -> slice.position().minus(first.position()).length() < SAME_MM);
    boolean located =
        slices.stream().allMatch(slice -> Double.isFinite(slice.location()))
            && slices.stream()
                .anyMatch(slice -> Math.abs(slice.location() - first.location()) > SAME_MM);
    if (onePosition && located && first.hasPosition()) {
      warnings.add(
          "gives all slices one position, so they are stacked by SliceLocation. Check that the image is not mirrored.");
      return slice -> first.position().plus(normal.times(slice.location() - first.location()));
    } else if (onePosition && located) {
      double sign = Math.copySign(1, last(slices).location() - first.location());
      return slice -> normal.times(sign * (slice.location() - first.location()));
    } else if (first.hasPosition()
        || (slices.size() == first.file().frames() && first.isIndexed())) {
      return DicomSlice::position;
    }
    return slice ->
        slices.size() == 1
            ? Vec3.ZERO
            : normal.times(
                Collections.binarySearch(slices, slice, DicomSlice.IN_TIME) * first.spacingMm());
  }

  private double depth(DicomSlice slice) {
    return position.apply(slice).dot(normal);
  }

  private List<List<DicomSlice>> byPosition() {
    List<List<DicomSlice>> found = new ArrayList<>();
    double before = Double.NaN;
    for (DicomSlice slice :
        slices.stream().sorted(Comparator.comparingDouble(this::depth)).toList()) {
      if (!(depth(slice) - before < SAME_MM)) {
        found.add(new ArrayList<>());
      }
      before = depth(slice);
      last(found).add(slice);
    }
    found.forEach(place -> place.sort(DicomSlice.IN_TIME));
    List<DicomSlice> fewest = Collections.min(found, Comparator.comparingInt(List::size));
    List<DicomSlice> most = Collections.max(found, Comparator.comparingInt(List::size));
    if (fewest.size() < most.size()) {
      throw refusal(
          "has more images at some positions than at others: %s at that of %s, and %s at that of %s. Some are missing, or of another scan. Copy the whole series, and only it"
              .formatted(most.size(), most.get(0).name(), fewest.size(), fewest.get(0).name()));
    }
    if (DicomSlice.IN_TIME.compare(found.get(0).get(0), last(found).get(0)) > 0) {
      Collections.reverse(found);
    }
    return found;
  }

  private Vec3 at(int place) {
    return position.apply(places.get(place).get(0));
  }

  /** From a voxel's indices to mm. */
  Affine toLps() {
    DicomSlice first = places.get(0).get(0);
    Vec3 row = first.alongRow();
    Vec3 column = first.alongColumn();
    Vec3 step =
        places.size() > 1
            ? step(Math.min(row.length(), column.length()))
            : normal.times(Math.abs(first.spacingMm()) > 0 ? Math.abs(first.spacingMm()) : 1);
    return new Affine(row, column, step, at(0));
  }

  /**
   * From one slice to the next. It leaves the normal under a tilted gantry, but not by rounding.
   */
  private Vec3 step(double pixelMm) {
    int steps = places.size() - 1;
    Vec3 span = at(steps).minus(at(0));
    Vec3 step = span.times(1.0 / steps);
    if (!Double.isFinite(step.length())) {
      return step;
    }
    double rounding = rounding(step.length());
    for (int k = 0; k <= steps; k++) {
      Vec3 even = at(0).plus(step.times(k));
      for (DicomSlice slice : places.get(k)) {
        if (position.apply(slice).minus(even).length() > UNEVEN * step.length() + rounding) {
          throw uneven();
        }
      }
    }
    double depth = span.dot(normal);
    double sideways = span.minus(normal.times(depth)).length();
    if (sideways > UNEVEN * pixelMm + rounding) {
      return step;
    }
    double stated = Math.copySign(slices.get(0).spacingMm(), depth);
    return normal.times(Math.abs(stated * steps - depth) < rounding ? stated : depth / steps);
  }

  /** The last digit of the positions, unless that is so coarse that it could hide a gap. */
  private double rounding(double stepMm) {
    for (double digit = 0.1; digit > SAME_MM / 2; digit /= 10) {
      double unit = digit;
      if (digit < stepMm / 3
          && IntStream.range(0, places.size())
              .mapToObj(place -> at(place).times(1 / unit))
              .allMatch(
                  at ->
                      Axis.ALL.stream()
                          .allMatch(
                              axis -> Math.abs(at.get(axis) - Math.rint(at.get(axis))) < 1e-6))) {
        return digit;
      }
    }
    return 0;
  }

  private double gap(int before) {
    return at(before + 1).minus(at(before)).length();
  }

  private BadInputException uneven() {
    int gaps = places.size() - 1;
    double usual =
        IntStream.range(0, gaps).mapToDouble(this::gap).sorted().toArray()[(gaps - 1) / 2];
    int worst =
        IntStream.range(0, gaps)
            .boxed()
            .max(Comparator.comparingDouble(k -> Math.abs(gap(k) - usual)))
            .orElseThrow();
    return refusal(
        "has unevenly spaced slices: %s and %s are %s mm apart, and most are %s mm. Check that none is missing, and that all frames have one place"
            .formatted(
                places.get(worst).get(0).name(),
                places.get(worst + 1).get(0).name(),
                Numbers.brief(gap(worst)),
                Numbers.brief(usual)));
  }
}
