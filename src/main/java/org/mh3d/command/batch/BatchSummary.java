package org.mh3d.command.batch;

import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.nio.file.DirectoryStream;
import java.nio.file.Files;
import java.nio.file.NoSuchFileException;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.UnaryOperator;
import org.mh3d.base.BadInputException;
import org.mh3d.command.support.Table;
import org.mh3d.io.AtomicOutput;
import org.mh3d.io.image.Hyperstack;
import org.mh3d.io.image.ImageRecord;
import org.mh3d.workflow.IronImage;

/**
 * One row for each scan of a batch, or for each frame of a series. A scan is pending, with no
 * figures, until its image is in place, so the saved table is true whenever the batch is stopped.
 */
public final class BatchSummary {
  static final String NAME = "batch-summary";
  private static final int FORMAT_VERSION = 1;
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
  private final Map<Path, List<List<?>>> rows = new LinkedHashMap<>();
  private final Map<Path, String> failed = new LinkedHashMap<>();
  private final AtomicOutput file;
  private int tried;
  private int saved = -1;
  private volatile String standing = "";

  /** Replaces the earlier table at once, before any image is replaced. */
  BatchSummary(AtomicOutput file, List<Path> scans) {
    this.file = file;
    scans.forEach(scan -> withoutFigures(scan, "pending", ""));
    save();
  }

  /** The usual name of the table of one shard. */
  public static String nameFor(Shard shard) {
    return NAME + shard.suffix() + ".csv";
  }

  /**
   * Renames the folder's other summaries that list an image which is about to be replaced, such as
   * those of a run with other shards, and gives their new names.
   */
  public List<Path> setAsideOthers(Path folder, Path image, Shard shard) {
    return setAside(
        folder, "{" + NAME + "," + BatchSources.NAME + "}*.csv", file.path(), image, shard);
  }

  /** The same for the tables that a glob names, but for this run's own. */
  public static List<Path> setAside(Path folder, String glob, Path own, Path image, Shard shard) {
    String listed = folder.relativize(image).toString().replace("\"", "\"\"");
    List<Path> outdated = new ArrayList<>();
    try (DirectoryStream<Path> others = Files.newDirectoryStream(folder, glob)) {
      for (Path other : others) {
        try {
          if (!other.toString().endsWith("-of-" + shard.count() + ".csv")
              && !Files.isSameFile(other, own)
              && new String(Files.readAllBytes(other), StandardCharsets.UTF_8).contains(listed)) {
            outdated.add(
                Files.move(
                    other, Path.of(other + ".outdated"), StandardCopyOption.REPLACE_EXISTING));
          }
        } catch (NoSuchFileException e) {
          // Another shard has renamed it.
        }
      }
    } catch (IOException e) {
      throw new BadInputException(
          "An earlier summary in " + folder + " cannot be set aside. Move it away.", e);
    }
    return outdated;
  }

  /**
   * Takes the figures from the image's record, where they are lists if they differ between frames.
   */
  public void add(Path scan, String status, ImageRecord record, Path output) {
    int frames = Integer.parseInt(record.get(IronImage.FRAME_COUNT_KEY).orElse("1"));
    List<List<?>> series = new ArrayList<>();
    for (int frame = 0; frame < frames; frame++) {
      int place = frame;
      UnaryOperator<String> figure =
          key -> {
            String[] values = record.get(key).orElse("NaN").split(",", -1);
            return values[Math.min(place, values.length - 1)];
          };
      series.add(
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
    rows.put(scan, series);
    tried++;
  }

  void addFailure(Path scan, String message) {
    failed.put(scan, message);
    withoutFigures(scan, "failed", message);
    tried++;
  }

  private void withoutFigures(Path scan, String status, String message) {
    double none = Double.NaN;
    rows.put(
        scan,
        List.of(List.of(scan.toString(), status, none, none, "", none, none, "", "", message)));
  }

  /** Writes the table, unless the file has it already. */
  public void save() {
    if (saved == tried) {
      return;
    }
    file.write(table().csv("batch", FORMAT_VERSION)::writeTo);
    saved = tried;
    standing =
        "Stopped with %d of %d scans finished and %d failed; %s lists them. Run the batch again to go on."
            .formatted(tried - failed.size(), rows.size(), failed.size(), file.path());
  }

  /** What the saved table says, for a user who stops the batch. Any thread may ask. */
  String standing() {
    return standing;
  }

  List<Path> failed() {
    return List.copyOf(failed.keySet());
  }

  /** Why a scan failed, if it did. */
  Optional<String> failure(Path scan) {
    return Optional.ofNullable(failed.get(scan));
  }

  Table table() {
    return new Table("MH3D Batch", COLUMNS, rows.values().stream().flatMap(List::stream).toList());
  }
}
