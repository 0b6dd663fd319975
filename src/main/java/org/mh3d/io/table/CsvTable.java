package org.mh3d.io.table;

import java.io.IOException;
import java.math.BigDecimal;
import java.math.MathContext;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Collectors;
import org.apache.commons.csv.CSVFormat;

/**
 * A table of results. It is written as plain UTF-8 CSV with decimal points; a last column, {@code
 * format}, carries its kind and version, so that any CSV reader takes the first line as the header.
 */
public final class CsvTable {
  /** A float needs up to nine digits; an instrument's result means far fewer. */
  private static final MathContext DIGITS = new MathContext(7);

  private final String format;
  private final List<String> columns;
  private final List<List<Cell>> rows = new ArrayList<>();

  /** One value of a table. */
  public sealed interface Cell {
    /** Words, which a spreadsheet must never run as a formula. */
    record Text(String text) implements Cell {}

    /** A number; NaN is written as an empty cell. */
    record Value(double number) implements Cell {}
  }

  /** Takes the kind of table, such as "measure", and the version of its columns. */
  public CsvTable(String kind, int version, List<String> columns) {
    this.format = "mh3d-" + kind + "-" + version;
    this.columns = List.copyOf(columns);
  }

  public static Cell text(String text) {
    return new Cell.Text(text);
  }

  public static Cell number(double number) {
    return new Cell.Value(number);
  }

  public CsvTable add(Cell... cells) {
    return add(List.of(cells));
  }

  public CsvTable add(List<Cell> cells) {
    if (cells.size() != columns.size()) {
      throw new IllegalArgumentException(cells.size() + " cells for the columns " + columns);
    }
    rows.add(List.copyOf(cells));
    return this;
  }

  public List<String> columns() {
    return columns;
  }

  public List<List<Cell>> rows() {
    return List.copyOf(rows);
  }

  public String toCsv() {
    StringBuilder csv =
        new StringBuilder(line(columns.stream().map(CsvTable::text).toList(), "format"));
    rows.forEach(row -> csv.append(line(row, format)));
    return csv.toString();
  }

  /** Writes straight to the file, as in {@code output.write(table::writeTo)}. */
  public void writeTo(Path file) throws IOException {
    Files.write(file, toCsv().getBytes(StandardCharsets.UTF_8));
  }

  private static String line(List<Cell> cells, String last) {
    return cells.stream().map(cell -> written(cell) + ",").collect(Collectors.joining())
        + last
        + "\n";
  }

  private static String written(Cell cell) {
    if (cell instanceof Cell.Value value) {
      return digits(value.number());
    }
    String text = ((Cell.Text) cell).text();
    // Where the list separator is a semicolon or a tab, a cell also begins after those.
    String inert = text.replaceAll("(^|[;\\t\\r\\n])(?=[\\s\"]*[=+\\-@])", "$1'");
    return inert.isEmpty() ? "" : CSVFormat.RFC4180.format(inert);
  }

  private static String digits(double number) {
    if (!Double.isFinite(number)) {
      return Double.isNaN(number) ? "" : Double.toString(number);
    }
    if (number == Math.rint(number) && Math.abs(number) < 1e15) {
      return Long.toString((long) number);
    }
    return new BigDecimal(number).round(DIGITS).stripTrailingZeros().toString();
  }
}
