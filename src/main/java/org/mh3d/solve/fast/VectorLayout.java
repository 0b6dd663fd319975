package org.mh3d.solve.fast;

import java.util.function.IntConsumer;
import org.mh3d.base.parallel.Parallel;

/**
 * The layout of a long vector: rows of one length, which the JIT vectorises, in pieces that the
 * cores share. Zeros fill the last row.
 */
record VectorLayout(int size) {
  static final int ROW = 512;

  /** Enough to outweigh handing a piece to another core, and adding up a dot product's lanes. */
  private static final int ROWS_A_PIECE = 6;

  /** Works on the rows from {@code first} to before {@code end}. */
  @FunctionalInterface
  interface Sums {
    double[] of(int first, int end);
  }

  /** The same for one number. */
  @FunctionalInterface
  interface Sum {
    double of(int first, int end);
  }

  int rows() {
    return (size + ROW - 1) / ROW;
  }

  float[][] zeros() {
    float[][] zeros = new float[rows()][];
    eachRow(row -> zeros[row] = new float[ROW]);
    return zeros;
  }

  void eachRow(IntConsumer body) {
    sum(
        (first, end) -> {
          for (int row = first; row < end; row++) {
            body.accept(row);
          }
          return 0;
        });
  }

  double sum(Sum body) {
    return sums((first, end) -> new double[] {body.of(first, end)})[0];
  }

  /** Adds up what each piece returns, in one order on any number of threads. */
  double[] sums(Sums body) {
    // Equal pieces, and an even number of them, keep two cores level on a short vector.
    int count = Math.min(rows(), (rows() + 2 * ROWS_A_PIECE - 1) / (2 * ROWS_A_PIECE) * 2);
    double[][] parts = new double[count][];
    Parallel.forEach(
        count, piece -> parts[piece] = body.of(first(piece, count), first(piece + 1, count)));
    double[] sums = new double[parts[0].length];
    for (double[] part : parts) {
      for (int i = 0; i < sums.length; i++) {
        sums[i] += part[i];
      }
    }
    return sums;
  }

  private int first(int piece, int count) {
    return Parallel.startOf(piece, count, rows());
  }
}
