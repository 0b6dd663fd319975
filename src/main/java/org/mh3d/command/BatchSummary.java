package org.mh3d.command;

import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.function.UnaryOperator;
import org.mh3d.io.image.Hyperstack;
import org.mh3d.io.image.ImageRecord;

/** One row for each scan of a batch, or for each frame of a series. */
final class BatchSummary {
  static final int FORMAT_VERSION = 1;
  private static final List<String> COLUMNS =
      List.of(
          "scan",
          "status",
          "frame",
          "iron",
          "unit",
          "misfit",
          "iterations",
          "stop_reason",
          "output",
          "message");
  private final List<List<?>> rows = new ArrayList<>();
  private final List<Path> failed = new ArrayList<>();

  /**
   * Takes the figures from the image's record, where they are lists if they differ between frames.
   */
  void add(Path scan, String status, ImageRecord record, Path output) {
    int frames = Integer.parseInt(record.get(IronImage.FRAME_COUNT_KEY).orElse("1"));
    for (int frame = 0; frame < frames; frame++) {
      int place = frame;
      UnaryOperator<String> figure =
          key -> {
            String[] values = record.get(key).orElse("NaN").split(",", -1);
            return values[Math.min(place, values.length - 1)];
          };
      rows.add(
          List.of(
              scan.toString(),
              status,
              frame + 1,
              Double.parseDouble(figure.apply("total_iron")),
              figure.apply("value_unit").equals(Hyperstack.MICROGRAMS)
                  ? "ug"
                  : Hyperstack.ARBITRARY,
              Double.parseDouble(figure.apply("misfit")),
              Double.parseDouble(figure.apply("iterations")),
              figure.apply("stop_reason"),
              output.toString(),
              record.get("warnings").orElse("")));
    }
  }

  void addFailure(Path scan, String message) {
    failed.add(scan);
    rows.add(
        List.of(
            scan.toString(),
            "failed",
            Double.NaN,
            Double.NaN,
            "",
            Double.NaN,
            Double.NaN,
            "",
            "",
            message));
  }

  List<Path> failed() {
    return List.copyOf(failed);
  }

  Table table() {
    return new Table("MH3D Batch", COLUMNS, rows);
  }
}
