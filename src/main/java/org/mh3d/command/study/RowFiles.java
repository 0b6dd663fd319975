package org.mh3d.command.study;

import java.io.File;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Stream;
import org.mh3d.base.Numbers;
import org.mh3d.command.batch.Job;
import org.mh3d.command.option.Values;
import org.mh3d.command.support.FileList;
import org.mh3d.io.table.StudyRow;

/** Where the files of a sheet's rows lie, and where their images go. */
public final class RowFiles {
  private static final int LONGEST_NAME = 60;

  private final Path root;
  private final Map<Long, Path> images = new HashMap<>();

  /** Takes all rows, so that every shard gives an image the same name. */
  public RowFiles(Path sheet, List<StudyRow> rows, Path folder, String format) {
    root = sheet.toAbsolutePath().resolveSibling("");
    Set<String> taken = new HashSet<>();
    for (StudyRow row : rows) {
      String animal = row.animal().replaceAll("[^A-Za-z0-9_-]|^-", "_");
      String stem =
          animal.substring(0, Math.min(LONGEST_NAME, animal.length()))
              + "-day-"
              + Numbers.brief(row.day());
      String free = stem;
      for (int count = 2; !taken.add(free.toLowerCase(Locale.ROOT)); count++) {
        free = stem + "-" + count;
      }
      images.put(row.line(), folder.resolve(free + "-iron." + format));
    }
  }

  /** The work on a row that has a scan. */
  public Optional<Job> job(StudyRow row) {
    return Optional.ofNullable(images.get(row.line()))
        .flatMap(
            image ->
                list(row, "scan")
                    .map(scan -> new Job(root.resolve(scan.replaceAll("[*?]", "_")), scan, image)));
  }

  /**
   * Where a vendor's image goes once it is in µg. MDF would need its scanner, so TIFF stands in.
   */
  public Path sharpened(StudyRow row) {
    return Path.of(String.valueOf(images.get(row.line())).replaceFirst("\\.mdf$", ".tif"));
  }

  /** The one file that a cell names. */
  public Optional<Path> path(StudyRow row, String column) {
    return row.file(column).map(typed -> resolved(column, typed));
  }

  /** A cell as an option takes it, since it may hold a pattern or a list with commas. */
  public Optional<String> list(StudyRow row, String column) {
    return row.file(column)
        .map(
            typed -> {
              if (FileList.isPattern(typed) && column.equals("scan")) {
                // Windows has no path with a star in it.
                boolean absolute = new File(typed).isAbsolute();
                return (absolute ? "" : root + "/") + typed.replace('\\', '/');
              }
              Path whole = resolved(column, typed);
              return Files.exists(whole)
                  ? whole.toString()
                  : Values.joined(
                      Stream.of(typed.split(",", -1))
                          .map(part -> resolved(column, part.strip()))
                          .toList());
            });
  }

  /** A sheet that was made on Windows is often run on a cluster. */
  private Path resolved(String column, String typed) {
    Path plain = root.resolve(Values.path(column, typed));
    return Files.exists(plain)
        ? plain
        : root.resolve(Values.path(column, typed.replace('\\', '/')));
  }
}
