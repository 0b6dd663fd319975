package org.mh3d.io.table;

import java.io.File;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.stream.Stream;

/** The table of a dilution series: an image and its iron in each row. */
public final class DilutionTable {
  private static final String HEADER = "Give it the header image,iron_ug.";

  /**
   * One standard.
   *
   * @param name its cell as it was typed
   * @param image a file or a folder
   */
  public record Row(String name, Path image, double ironUg) {}

  private DilutionTable() {}

  public static List<Row> read(Path path) {
    TextTable table =
        TextTable.require(
            path,
            heading -> isImage(heading) || heading.word(0).equals("iron"),
            "is no table of standards. " + HEADER);
    List<Heading> images = table.headings().stream().filter(DilutionTable::isImage).toList();
    if (images.size() != 1) {
      throw table.headerRefusal("one column must name the images. " + HEADER);
    }
    IronColumn iron = IronColumn.of(table, HEADER);
    List<String> names = new ArrayList<>();
    int column = images.get(0).index();
    NumberColumns columns =
        table.read(
            List.of(iron.heading()),
            cells -> names.add(column < cells.size() ? cells.get(column) : ""));
    double[] ug = iron.micrograms(columns);
    List<Row> rows = new ArrayList<>();
    for (String name : names) {
      int row = rows.size();
      Path image =
          beside(path, name)
              .orElseThrow(
                  () ->
                      columns.refusal(
                          row,
                          "there is no image %s. Give a file or a DICOM folder, relative to this table."
                              .formatted(TextTable.quoted(name))));
      if (ug[row] < 0) {
        throw columns.refusal(row, "the iron is negative. Give 0 for the empty bed.");
      } else if (rows.stream().anyMatch(other -> other.image.equals(image))) {
        throw columns.refusal(
            row, TextTable.quoted(name) + " is listed twice. Give each standard its own image.");
      }
      rows.add(new Row(name, image, ug[row]));
    }
    if (rows.stream().noneMatch(row -> row.ironUg > 0)) {
      throw table.headerRefusal("no standard holds iron. Add a row for each vial.");
    }
    return rows;
  }

  private static boolean isImage(Heading heading) {
    return heading.from(0).matches("image(_file)?|file(_?name)?");
  }

  /** A table that was made on Windows is often used elsewhere. */
  private static Optional<Path> beside(Path table, String name) {
    return Stream.of(name, name.replace('\\', '/'))
        .filter(typed -> !typed.isEmpty())
        .map(
            typed ->
                new File(typed).isAbsolute()
                    ? new File(typed)
                    : new File(table.toAbsolutePath().toFile().getParentFile(), typed))
        .filter(File::exists)
        .map(file -> file.toPath().normalize())
        .findFirst();
  }
}
