package org.mh3d.io.table;

import java.io.IOException;
import java.io.Reader;
import java.io.StringReader;
import java.io.UncheckedIOException;
import java.util.ArrayList;
import java.util.List;
import java.util.regex.Pattern;
import org.apache.commons.csv.CSVFormat;
import org.apache.commons.csv.CSVParser;
import org.apache.commons.csv.CSVRecord;

/** What stands between a table's cells. */
enum Dialect {
  TAB('\t'),
  SEMICOLON(';'),
  COMMA(','),
  BAR('|'),
  /** Any run of spaces and tabs, as in aligned columns. */
  BLANKS(' ');

  private static final Pattern TABS = Pattern.compile("\t+");
  private final char delimiter;

  Dialect(char delimiter) {
    this.delimiter = delimiter;
  }

  CSVParser parse(Reader text) throws IOException {
    return CSVFormat.DEFAULT
        .builder()
        .setDelimiter(delimiter)
        .setIgnoreSurroundingSpaces(true)
        .setTrailingData(true)
        .get()
        .parse(text);
  }

  /** A row's cells, without the empty ones at its end. */
  List<String> cells(CSVRecord row) {
    List<String> cells = new ArrayList<>(row.size());
    for (String cell : row.values()) {
      if (this == BLANKS) {
        TABS.splitAsStream(cell)
            .map(Dialect::trim)
            .filter(part -> !part.isEmpty())
            .forEach(cells::add);
      } else {
        cells.add(trim(cell));
      }
    }
    while (!cells.isEmpty() && cells.get(cells.size() - 1).isEmpty()) {
      cells.remove(cells.size() - 1);
    }
    return cells;
  }

  /** The cells of one line; none if its quotes do not close. */
  List<String> cells(String line) {
    try (CSVParser parser = parse(new StringReader(line))) {
      return parser.stream().findFirst().map(this::cells).orElse(List.of());
    } catch (IOException | UncheckedIOException e) {
      return List.of();
    }
  }

  /** Without no-break spaces and marks that nobody sees, too. */
  private static String trim(String cell) {
    int start = 0;
    int end = cell.length();
    while (start < end && isUnseen(cell.charAt(start))) {
      start++;
    }
    while (start < end && isUnseen(cell.charAt(end - 1))) {
      end--;
    }
    return cell.substring(start, end);
  }

  private static boolean isUnseen(char letter) {
    return letter <= ' '
        || Character.isSpaceChar(letter)
        || Character.getType(letter) == Character.FORMAT;
  }
}
