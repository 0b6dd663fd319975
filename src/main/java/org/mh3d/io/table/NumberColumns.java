package org.mh3d.io.table;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.BitSet;
import java.util.List;
import org.mh3d.base.BadInputException;
import org.mh3d.base.Memory;

/** The numbers in some columns of a {@link TextTable}. */
final class NumberColumns {
  private static final int FIRST_CAPACITY = 1024;

  /** A row's numbers while their arrays grow, and what is made of them afterwards. */
  private static final int BYTES_A_CELL = 32;

  private static final int MOST_ROWS = 1 << 28;

  private final TextTable table;
  private final List<Heading> headings;
  private final Numerals numerals;
  private final double[][] values;
  private final List<Doubts> doubts = new ArrayList<>();
  private long[] lines = new long[FIRST_CAPACITY];
  private int rows;

  /**
   * The cells up to the first row's last number. A row with fewer has lost one, and the rest may
   * have moved.
   */
  private int leastCells;

  /** The cells of one column in which one mark may group thousands. */
  private record Doubts(int column, int mark, BitSet rows, String example) {}

  NumberColumns(TextTable table, List<Heading> headings, Numerals numerals) {
    this.table = table;
    this.headings = headings;
    this.numerals = numerals;
    values = new double[headings.size()][FIRST_CAPACITY];
  }

  void add(List<String> cells, long line) {
    if (rows == lines.length) {
      grow();
    }
    for (int column = 0; column < values.length; column++) {
      Heading heading = headings.get(column);
      String cell = heading.index() < cells.size() ? cells.get(heading.index()) : "";
      Numerals.Reading reading = numerals.read(cell);
      if (!Double.isFinite(reading.value())) {
        throw table.refusal(
            line,
            "column "
                + TextTable.quoted(heading.text())
                + (cell.isEmpty() ? " is empty" : " holds " + TextTable.quoted(cell))
                + ", where a finite number must be. Mend the cell, or delete the line or begin it with #.");
      }
      values[column][rows] = reading.value();
      if (reading.doubt() >= 0) {
        doubts(column, reading.doubt(), cell).rows.set(rows);
      }
    }
    for (int i = 0; rows == 0 && i < cells.size(); i++) {
      leastCells =
          Double.isNaN(new Numerals(Dialect.TAB).read(cells.get(i)).value()) ? leastCells : i + 1;
    }
    if (cells.size() < leastCells) {
      throw table.refusal(
          line,
          "there are "
              + cells.size()
              + " cells, and line "
              + lines[0]
              + " has "
              + leastCells
              + ". Fill in the missing one.");
    }
    lines[rows++] = line;
  }

  private Doubts doubts(int column, int mark, String cell) {
    for (Doubts known : doubts) {
      if (known.column == column && known.mark == mark) {
        return known;
      }
    }
    Doubts added = new Doubts(column, mark, new BitSet(), cell);
    doubts.add(added);
    return added;
  }

  private void grow() {
    Memory.require(
        rows * (values.length + 1.0) * BYTES_A_CELL,
        table.name() + ", with over " + rows + " rows,",
        "Keep fewer rows");
    if (rows == MOST_ROWS) {
      throw table.refusal(lines[rows - 1], "the limit is " + MOST_ROWS + " rows. Keep fewer.");
    }
    lines = Arrays.copyOf(lines, 2 * rows);
    Arrays.setAll(values, column -> Arrays.copyOf(values[column], 2 * rows));
  }

  NumberColumns finished() {
    if (rows == 0) {
      throw table.headerRefusal("no row of numbers follows this header.");
    }
    for (Doubts doubt : doubts) {
      boolean thousands =
          numerals
              .groups(doubt.mark)
              .orElseThrow(
                  () ->
                      refusal(
                          doubt.rows.nextSetBit(0),
                          TextTable.quoted(doubt.example)
                              + " is ambiguous: its \""
                              + Numerals.MARKS.charAt(doubt.mark)
                              + "\" may mark decimals or thousands. Save the table with one decimal mark, four decimals and no thousands separator."));
      if (thousands) {
        doubt.rows.stream()
            .forEach(
                row -> values[doubt.column][row] = Math.rint(1000 * values[doubt.column][row]));
      }
    }
    return this;
  }

  int rows() {
    return rows;
  }

  /** A column's numbers times a factor. */
  double[] scaled(Heading heading, double factor) {
    return Arrays.stream(values[headings.indexOf(heading)], 0, rows)
        .map(value -> value * factor)
        .toArray();
  }

  BadInputException refusal(int row, String reason) {
    return table.refusal(lines[row], reason);
  }
}
