package org.mh3d.command.support;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.mh3d.base.Numbers;
import org.mh3d.io.table.CsvTable;
import org.mh3d.report.SourceTable;

/** Rows of results. A cell is a {@link Number} or a {@link String}; NaN stands for no value. */
public record Table(String title, List<String> columns, List<? extends List<?>> rows) {
  public Table {
    columns = List.copyOf(columns);
    rows = List.copyOf(rows);
  }

  /** Sources, for ImageJ's own Results table. */
  public static Table of(SourceTable sources) {
    return new Table("Results", sources.columns(), sources.rows());
  }

  /** The table in aligned columns, with numbers to four digits. */
  public String text() {
    List<List<String>> lines = new ArrayList<>(List.of(columns));
    lines.addAll(cells());
    int[] widths = new int[columns.size()];
    for (List<String> line : lines) {
      Arrays.setAll(widths, column -> Math.max(widths[column], line.get(column).length()));
    }
    return lines.stream().map(line -> aligned(line, widths)).collect(Collectors.joining("\n"));
  }

  /** The rows as {@link #text} words them. */
  public List<List<String>> cells() {
    return rows.stream().map(row -> row.stream().map(Table::shown).toList()).toList();
  }

  private static String aligned(List<String> line, int[] widths) {
    return IntStream.range(0, widths.length)
        .mapToObj(
            column -> line.get(column) + " ".repeat(widths[column] - line.get(column).length()))
        .collect(Collectors.joining("  "))
        .stripTrailing();
  }

  private static String shown(Object cell) {
    if (cell instanceof Double || cell instanceof Float) {
      double value = ((Number) cell).doubleValue();
      return Double.isNaN(value) ? "-" : Numbers.brief(value);
    }
    return cell.toString();
  }

  /** The same rows as a CSV file of this kind, whose columns have this version. */
  public CsvTable csv(String kind, int version) {
    CsvTable csv = new CsvTable(kind, version, columns);
    for (List<?> row : rows) {
      csv.add(
          row.stream()
              .map(
                  cell ->
                      cell instanceof Number number
                          ? CsvTable.number(number.doubleValue())
                          : CsvTable.text(cell.toString()))
              .toList());
    }
    return csv;
  }
}
