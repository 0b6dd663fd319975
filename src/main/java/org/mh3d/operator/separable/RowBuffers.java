package org.mh3d.operator.separable;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;

/**
 * A thread's rows for the input and the output of an {@link AxisMap}. Pieces of an image are copied
 * here since the JIT vectorises only loops over separate arrays, and so that they stay in the
 * core's cache.
 */
public record RowBuffers(float[][] in, float[][] out) {
  /** The two banks that a thread can use at once. */
  public enum Slot {
    FIRST,
    SECOND
  }

  /** A bank grows up to so many numbers; a very different shape gets one of its own. */
  private static final int MOST_GROWN = 640_000;

  /** More than the shapes that take turns in one step of a solver. */
  private static final int MOST_KEPT = 6;

  /** Sizes are rounded up to these, so that a bank seldom grows. */
  private static final int ROW_STEP = 16;

  private static final int LENGTH_STEP = 256;

  /** With this, a row and its header fill whole cache lines, so all rows start alike in one. */
  private static final int PADDING = 12;

  private static final ThreadLocal<List<RowBuffers>> FIRSTS =
      ThreadLocal.withInitial(ArrayList::new);

  private static final ThreadLocal<List<RowBuffers>> SECONDS =
      ThreadLocal.withInitial(ArrayList::new);

  /** One of this thread's banks, large enough for a map on rows of some length. */
  public static RowBuffers of(Slot slot, AxisMap map, int length) {
    List<RowBuffers> kept = (slot == Slot.FIRST ? FIRSTS : SECONDS).get();
    int rows = Math.max(map.inputs(), map.outputs());
    for (RowBuffers bank : kept) {
      if (bank.in.length >= rows && bank.in[0].length >= length) {
        return bank;
      }
    }
    return add(kept, rows, length);
  }

  private static RowBuffers add(List<RowBuffers> kept, int rows, int length) {
    for (int i = 0; i < kept.size(); i++) {
      int moreRows = Math.max(rows, kept.get(i).in.length);
      int longer = Math.max(length, kept.get(i).in[0].length - PADDING);
      if ((long) moreRows * longer <= MOST_GROWN) {
        kept.set(i, sized(moreRows, longer));
        return kept.get(i);
      }
    }
    if (kept.size() == MOST_KEPT) {
      kept.remove(0);
    }
    kept.add(sized(rows, length));
    return kept.get(kept.size() - 1);
  }

  private static RowBuffers sized(int rows, int length) {
    int count = rows < ROW_STEP ? rows : (rows + ROW_STEP - 1) / ROW_STEP * ROW_STEP;
    int padded = (length + LENGTH_STEP - 1) / LENGTH_STEP * LENGTH_STEP + PADDING;
    // Made at once, inputs and outputs lie end to end, with no other object to shift them.
    float[][] all = new float[2 * count][padded];
    return new RowBuffers(Arrays.copyOf(all, count), Arrays.copyOfRange(all, count, all.length));
  }
}
