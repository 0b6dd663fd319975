package org.mh3d.report;

import java.util.ArrayList;
import java.util.Collections;
import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.OptionalDouble;
import java.util.OptionalInt;
import java.util.function.Function;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.mh3d.base.Numbers;
import org.mh3d.base.Vec3;
import org.mh3d.reconstruction.Corrections;
import org.mh3d.scan.Scanner;

/**
 * What was corrected in a scan, in sentences that name the sources as {@code measure} does.
 *
 * @param calibratedUs the relaxation time of the calibration's tracer
 * @param sourceAt the number of the source at a place, from 1
 */
public record CorrectionWords(
    Scanner scanner, double calibratedUs, Function<Vec3, OptionalInt> sourceAt) {
  /** A sentence names so many places, and counts the rest. */
  private static final int MOST_PLACES = 6;

  /** One for the polarity, the clock and each quantity; none if nothing was corrected. */
  public List<String> of(Corrections corrections) {
    List<String> sentences = new ArrayList<>();
    if (corrections.reversed()) {
      sentences.add("The signal's polarity is the reverse of the calibration's; corrected.");
    }
    if (corrections.delayRad() != 0) {
      sentences.add(delay(corrections.delayRad()));
    }
    corrections.changes().stream()
        .collect(Collectors.groupingBy(this::subject, LinkedHashMap::new, Collectors.toList()))
        .forEach(
            (subject, changes) -> sentences.add(subject + " " + places(changes) + "; corrected."));
    return sentences;
  }

  private String delay(double delayRad) {
    double periods = Math.abs(delayRad) / (2 * Math.PI);
    OptionalDouble hertz = scanner.driveFrequencyHz();
    return "The signal comes %s° of the drive%s %s than the calibration's; corrected."
        .formatted(
            tenths(360 * periods),
            hertz.isPresent()
                ? " ("
                    + Numbers.brief(Math.round(1e8 * periods / hertz.getAsDouble()) / 100.0)
                    + " µs)"
                : "",
            delayRad > 0 ? "later" : "earlier");
  }

  private String subject(Corrections.Change change) {
    String drive = "The drive" + change.drive().map(axis -> " on " + axis).orElse("");
    return switch (change.quantity()) {
      case DRIVE_STRENGTH -> drive + " is";
      case DRIVE_TILT_DEG -> drive + " is tilted by";
      case RELAXATION_US ->
          "The tracer's relaxation time, " + tenths(calibratedUs) + " µs in the calibration, is";
    };
  }

  /** The pieces of one organ give one range. */
  private String places(List<Corrections.Change> changes) {
    Map<String, List<Corrections.Change>> byPlace =
        changes.stream()
            .sorted(
                Comparator.comparingInt(
                    change -> sourceAt.apply(change.centreMm()).orElse(Integer.MAX_VALUE)))
            .collect(
                Collectors.groupingBy(
                    change -> place(change.centreMm()), LinkedHashMap::new, Collectors.toList()));
    if (byPlace.size() > 2
        && changes.stream().map(CorrectionWords::value).distinct().count() == 1) {
      return range(changes) + " at " + byPlace.size() + " sources";
    }
    List<String> parts = new ArrayList<>();
    byPlace.entrySet().stream()
        .limit(MOST_PLACES)
        .forEachOrdered(at -> parts.add(range(at.getValue()) + " at " + at.getKey()));
    if (byPlace.size() > MOST_PLACES) {
      List<Corrections.Change> rest =
          byPlace.values().stream().skip(MOST_PLACES).flatMap(List::stream).toList();
      parts.add(range(rest) + " at " + (byPlace.size() - MOST_PLACES) + " more");
    }
    String last = parts.remove(parts.size() - 1);
    return parts.isEmpty() ? last : String.join(", ", parts) + " and " + last;
  }

  private String place(Vec3 centreMm) {
    OptionalInt source = sourceAt.apply(centreMm);
    return source.isPresent()
        ? "source " + source.getAsInt()
        : Vec3.of(axis -> Math.rint(10 * centreMm.get(axis)) / 10) + " mm";
  }

  private static String range(List<Corrections.Change> changes) {
    Comparator<Corrections.Change> order = Comparator.comparingDouble(Corrections.Change::value);
    return Stream.of(Collections.min(changes, order), Collections.max(changes, order))
        .map(CorrectionWords::value)
        .distinct()
        .collect(Collectors.joining(" to "));
  }

  private static String value(Corrections.Change change) {
    return switch (change.quantity()) {
      case DRIVE_STRENGTH ->
          Math.round(100 * Math.abs(change.value() - 1))
              + (change.value() > 1 ? "% stronger" : "% weaker");
      case DRIVE_TILT_DEG -> tenths(change.value()) + "°";
      case RELAXATION_US -> tenths(change.value()) + " µs";
    };
  }

  private static String tenths(double value) {
    return Numbers.brief(Math.round(10 * value) / 10.0);
  }
}
