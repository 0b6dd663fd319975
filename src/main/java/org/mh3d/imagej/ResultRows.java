package org.mh3d.imagej;

import ij.measure.ResultsTable;
import java.util.List;
import org.mh3d.command.support.Table;

/** Adds rows to a table of ImageJ's, which would show 0 in a cell that has no value. */
final class ResultRows {
  private ResultRows() {}

  static void add(Table table, ResultsTable shown) {
    // For the cells of new columns, in earlier rows and in those that others add.
    shown.setNaNEmptyCells(true);
    for (List<?> row : table.rows()) {
      shown.incrementCounter();
      for (int column = 0; column <= shown.getLastColumn(); column++) {
        if (shown.columnExists(column)) {
          shown.addValue(column, Double.NaN);
        }
      }
      for (int column = 0; column < row.size(); column++) {
        if (row.get(column) instanceof Number number) {
          shown.addValue(table.columns().get(column), number.doubleValue());
        } else {
          shown.addValue(table.columns().get(column), row.get(column).toString());
        }
      }
    }
  }
}
