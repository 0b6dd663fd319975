package org.mh3d.solve;

import org.mh3d.base.Axis;

/**
 * A thread's rows for the input and the output of an {@link AxisMap}. Pieces of an image are copied
 * here since the JIT vectorises only loops over separate arrays, and so that they stay in the
 * core's cache.
 */
record Bank(float[][] in, float[][] out) {
  /** Rows that served a very different shape are let go, not grown beyond so many numbers. */
  private static final int MOST_GROWN = 640_000;

  private static final int LINE_FLOATS = 16;
  private static final int HEADER_FLOATS = 4;
  private static final ThreadLocal<Bank[]> OWN = ThreadLocal.withInitial(() -> new Bank[3]);

  /** This thread's bank for an axis, large enough for a map on rows of some length. */
  static Bank of(Axis axis, AxisMap map, int length) {
    Bank[] own = OWN.get();
    Bank had = own[axis.index()];
    int rows = Math.max(map.inputs(), map.outputs());
    if (had != null && had.in.length >= rows && had.in[0].length >= length) {
      return had;
    }
    boolean grown =
        had != null
            && (long) Math.max(rows, had.in.length) * Math.max(length, had.in[0].length)
                <= MOST_GROWN;
    Bank bank =
        grown
            ? sized(Math.max(rows, had.in.length), Math.max(length, had.in[0].length))
            : sized(rows, length);
    own[axis.index()] = bank;
    return bank;
  }

  /**
   * Rows that fill whole cache lines all start alike within one, so that few loads straddle two.
   */
  private static Bank sized(int rows, int length) {
    int padded =
        (length + HEADER_FLOATS + LINE_FLOATS - 1) / LINE_FLOATS * LINE_FLOATS - HEADER_FLOATS;
    return new Bank(new float[rows][padded], new float[rows][padded]);
  }
}
