package org.mh3d.io.array;

import java.io.IOException;
import java.util.Arrays;
import java.util.stream.Collectors;
import org.mh3d.base.BadInputException;
import org.mh3d.base.Memory;
import org.mh3d.io.InputFiles;

/**
 * A row-major array of real or complex numbers in a file.
 *
 * @param name what messages call it
 * @param parts 1 for real numbers, 2 for pairs of a real and an imaginary part
 */
public record NumericArray(String name, long[] shape, NumberType type, int parts, Storage storage) {
  private static final int MOST_COMPARED = 1 << 20;

  public int rank() {
    return shape.length;
  }

  /** The number of elements, as a double because a damaged shape may overflow a long. */
  public double elements() {
    double elements = 1;
    for (long length : shape) {
      elements *= (double) length;
    }
    return elements;
  }

  /** A block's numbers in row-major order, {@link #parts} for each element. */
  public double[] read(Box box) {
    try {
      return type.decode(storage.read(box));
    } catch (IOException e) {
      throw InputFiles.unreadable(name, e);
    }
  }

  public double[] readAll() {
    Memory.require(2.0 * Double.BYTES * parts * elements(), name, "Check the file");
    if (elements() == 0) {
      return new double[0];
    }
    if (elements() * parts * type.bytes() >= Integer.MAX_VALUE) {
      throw new BadInputException(name + " is too large: the limit for this field is 2 GB.");
    }
    return read(Box.rows(shape, 0, rank() == 0 ? 1 : (int) shape[0]));
  }

  /** The shape as people write it, such as "3 x 2". */
  public String shapeText() {
    return rank() == 0
        ? "1"
        : Arrays.stream(shape).mapToObj(Long::toString).collect(Collectors.joining(" x "));
  }

  /** Whether all rows are known to be the same, from far less than reading them. */
  public boolean repeatsItsFirstRow() {
    try {
      int rows = storage.repeatingRows();
      if (rows == 0 || elements() / (double) shape[0] * rows > MOST_COMPARED) {
        return false;
      }
      double[] first = read(Box.rows(shape, 0, rows));
      int width = first.length / rows;
      return Arrays.equals(first, 0, first.length - width, first, width, first.length)
          && Arrays.equals(first, read(Box.rows(shape, shape[0] - rows, rows)));
    } catch (IOException e) {
      throw InputFiles.unreadable(name, e);
    }
  }
}
