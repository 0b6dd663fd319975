package org.mh3d.solve;

import java.util.Arrays;

/**
 * A thread's rows for the input and the output of an {@link AxisMap}. Pieces of an image are copied
 * here since the JIT vectorises only loops over separate arrays, and so that they stay in the
 * core's cache.
 */
public record Bank(float[][] in, float[][] out) {
  /** The two banks that a thread can use at once. */
  public enum Slot {
    FIRST,
    SECOND
  }

  /** Rows that served a very different shape are let go, not grown beyond so many numbers. */
  private static final int MOST_GROWN = 640_000;

  /** Sizes are rounded up to these, so that a bank seldom grows. */
  private static final int ROW_STEP = 16;

  private static final int LENGTH_STEP = 256;

  /** With this, a row and its header fill whole cache lines, so all rows start alike in one. */
  private static final int PADDING = 12;

  private static final ThreadLocal<Bank[]> OWN =
      ThreadLocal.withInitial(() -> new Bank[] {sized(1, 1), sized(1, 1)});

  /** One of this thread's banks, large enough for a map on rows of some length. */
  public static Bank of(Slot slot, AxisMap map, int length) {
    Bank[] own = OWN.get();
    float[][] had = own[slot.ordinal()].in;
    int rows = Math.max(map.inputs(), map.outputs());
    if (had.length < rows || had[0].length < length) {
      int moreRows = Math.max(rows, had.length);
      int longer = Math.max(length, had[0].length - PADDING);
      own[slot.ordinal()] =
          (long) moreRows * longer <= MOST_GROWN ? sized(moreRows, longer) : sized(rows, length);
    }
    return own[slot.ordinal()];
  }

  private static Bank sized(int rows, int length) {
    int count = (rows + ROW_STEP - 1) / ROW_STEP * ROW_STEP;
    int padded = (length + LENGTH_STEP - 1) / LENGTH_STEP * LENGTH_STEP + PADDING;
    float[][] all = new float[2 * count][padded];
    return new Bank(Arrays.copyOf(all, count), Arrays.copyOfRange(all, count, all.length));
  }
}
