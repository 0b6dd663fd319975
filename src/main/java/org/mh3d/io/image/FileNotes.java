package org.mh3d.io.image;

import ij.ImagePlus;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.mh3d.base.Axis;
import org.mh3d.base.Vec3;
import org.mh3d.io.medical.Segment;

/**
 * What a file said beside its voxels. It is kept in the image's Info, so that it lasts through a
 * duplicate or a crop.
 */
public final class FileNotes {
  private static final String WARNINGS_KEY = "file_warnings";
  private static final String STEPS_KEY = "file_steps_mm";
  private static final String SEGMENT_KEY = "segment_";
  private static final Pattern SEGMENT =
      Pattern.compile("(\\d{1,9}),(\\d{1,19}),(\\d{1,18}),(.*)", Pattern.DOTALL);
  private static final double SAME_STEP = 1e-4;

  private FileNotes() {}

  /** What was doubtful when the image, or the one that it was made from, was read. */
  public static List<String> warnings(ImagePlus image) {
    return warnings(ImagePluses.lines(image)).toList();
  }

  private static Stream<String> warnings(ImageRecord lines) {
    return lines.get(WARNINGS_KEY).orElse("").lines();
  }

  /** Each warning is to follow the name. */
  static ImageRecord withWarnings(ImageRecord lines, String name, List<String> warnings) {
    return warnings.isEmpty()
        ? lines
        : lines.with(
            WARNINGS_KEY,
            Stream.concat(warnings(lines), warnings.stream().map(what -> name + " " + what))
                .distinct()
                .collect(Collectors.joining("\n")));
  }

  /** For an image that ImageJ opened. */
  static void warn(ImagePlus image, String warning) {
    String others = image.getInfoProperty() == null ? "" : image.getInfoProperty();
    image.setProperty(
        "Info", withWarnings(ImageRecord.NONE, image.getTitle(), List.of(warning)).text() + others);
  }

  static ImageRecord withSegments(ImageRecord lines, List<Segment> segments) {
    Map<String, String> more = new LinkedHashMap<>();
    for (Segment segment : segments) {
      more.put(
          SEGMENT_KEY + more.size(),
          "%s,%s,%s,%s"
              .formatted(
                  segment.layer(), (long) segment.value(), segment.number(), segment.name()));
    }
    return lines.with(more);
  }

  static List<Segment> segments(ImagePlus image) {
    List<Segment> segments = new ArrayList<>();
    ImagePluses.lines(image)
        .entries()
        .forEach(
            (key, text) -> {
              Matcher parts = SEGMENT.matcher(text);
              if (key.startsWith(SEGMENT_KEY) && parts.matches()) {
                segments.add(
                    new Segment(
                        Integer.parseInt(parts.group(1)),
                        Float.parseFloat(parts.group(2)),
                        Long.parseLong(parts.group(3)),
                        parts.group(4)));
              }
            });
    return segments;
  }

  /** Notes a voxel size that another program gave to one of our images. */
  static ImageRecord withSteps(ImageRecord record, Vec3 stepsMm) {
    double[] made =
        Axis.ALL.stream()
            .flatMapToDouble(axis -> Arrays.stream(record.numbers(axis + "_step_mm")))
            .toArray();
    return made.length == 0 || areSteps(made, stepsMm)
        ? record
        : record.with(STEPS_KEY, stepsMm.x() + "," + stepsMm.y() + "," + stepsMm.z());
  }

  /** Whether the file had this voxel size, so that its own geometry places the voxels. */
  static boolean isPlacedByFile(Hyperstack image) {
    return areSteps(image.record().numbers(STEPS_KEY), image.grid().stepsMm());
  }

  private static boolean areSteps(double[] steps, Vec3 stepsMm) {
    return steps.length == Axis.ALL.size()
        && Axis.ALL.stream()
            .allMatch(axis -> Math.abs(steps[axis.index()] / stepsMm.get(axis) - 1) <= SAME_STEP);
  }
}
