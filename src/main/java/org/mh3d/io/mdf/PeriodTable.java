package org.mh3d.io.mdf;

import java.util.Arrays;
import org.mh3d.base.BadInputException;
import org.mh3d.io.array.Box;
import org.mh3d.io.array.NumericArray;

/**
 * A field with one row of numbers for each period, or one row for all. Rows are read in blocks, so
 * reading them in order is cheap.
 */
final class PeriodTable {
  private static final int BLOCK_VALUES = 1 << 17;
  private static final int WIDEST_ROW = 1 << 20;

  private final NumericArray array;
  private final boolean constant;
  private final int width;
  private double[] block = new double[0];
  private int firstInBlock;
  private int endOfBlock;

  /**
   * Refuses a field that is shorter than the measurement.
   *
   * @param oneRow whether the array has no axis of periods
   */
  PeriodTable(NumericArray array, boolean oneRow, int periods) {
    this.array = array;
    long rows = oneRow || array.rank() == 0 ? 1 : array.shape()[0];

    if (array.elements() == 0
        || array.parts() != 1
        || array.elements() / (double) rows > WIDEST_ROW) {
      throw wrongShape("real numbers for each period");
    }
    width = (int) (array.elements() / (double) rows);
    if (rows > 1 && rows < periods) {
      throw new BadInputException(
          array.name()
              + " describes "
              + rows
              + " periods, but the measurement has "
              + periods
              + ". The trajectory must cover every period.");
    }
    constant = rows == 1 || array.repeatsItsFirstRow();
    if (constant) {
      block = rows == 1 ? array.readAll() : array.read(Box.rows(array.shape(), 0, 1));
      endOfBlock = 1;
    }
  }

  BadInputException wrongShape(String expected) {
    return new BadInputException(
        array.name() + " has the shape " + array.shapeText() + "; expected " + expected + ".");
  }

  boolean isConstant() {
    return constant;
  }

  int width() {
    return width;
  }

  double get(int period, int column) {
    int row = constant ? 0 : period;
    if (row < firstInBlock || row >= endOfBlock) {
      load(row);
    }
    return block[(row - firstInBlock) * width + column];
  }

  /** The first period after this one, up to {@code end}, whose row differs from it. */
  int nextChange(int period, int end) {
    if (constant) {
      return end;
    }
    if (period < firstInBlock || period >= endOfBlock) {
      load(period);
    }
    int last = Math.min(end, endOfBlock) - firstInBlock;
    int from = (period - firstInBlock) * width;
    int same = Arrays.mismatch(block, from, (last - 1) * width, block, from + width, last * width);
    return same < 0 ? firstInBlock + last : period + 1 + same / width;
  }

  private void load(int row) {
    int rows = (int) Math.min(array.shape()[0] - row, Math.max(1, BLOCK_VALUES / width));
    block = array.read(Box.rows(array.shape(), row, rows));
    firstInBlock = row;
    endOfBlock = row + rows;
  }

  /** As {@link #get}, for a number that must be finite. */
  double finite(int period, int column) {
    double value = get(period, column);
    if (!Double.isFinite(value)) {
      throw new BadInputException(
          array.name() + " is " + value + " in period " + (period + 1) + "; it must be finite.");
    }
    return value;
  }

  /**
   * A block of rows from a period on, but before {@code end}, of a field that has a row for each.
   */
  double[] finiteRows(int period, int end) {
    if (!constant) {
      load(period);
    }
    double[] rows = end < endOfBlock ? Arrays.copyOf(block, (end - period) * width) : block;
    for (int i = 0; i < rows.length; i++) {
      if (!Double.isFinite(rows[i])) {
        finite(period + i / width, i % width);
      }
    }
    return rows;
  }
}
