package org.mh3d.base;

/** Refuses work that the heap cannot hold, before anything is allocated. */
public final class Memory {
  /** The rest of the heap is left to the collector, the application and small objects. */
  private static final double USABLE_SHARE = 0.8;

  private static final double MEGABYTE = 1 << 20;

  /** Some collectors count only eight ninths of -Xmx as heap, and the advice must still work. */
  private static final double HEADROOM = 1.2;

  /** A need above a terabyte comes from a wrong size, and a larger heap is no cure. */
  private static final double BEYOND_REACH = MEGABYTE * MEGABYTE;

  private Memory() {}

  /**
   * Throws unless {@code bytes} fit the heap.
   *
   * @param what the subject of the message, such as "A mesh of 900x900x900"
   * @param cure an imperative that would make it smaller, such as "Raise pixel_size"
   */
  public static void require(double bytes, String what, String cure) {
    double heap = (double) Runtime.getRuntime().maxMemory();
    if (bytes > Math.max(BEYOND_REACH, USABLE_SHARE * heap)) {
      throw new BadInputException(
          what
              + " is too large: it needs over 1 TB of memory. "
              + cure
              + ", or check that its sizes are right.");
    } else if (bytes > USABLE_SHARE * heap) {
      long needed = (long) Math.ceil(HEADROOM * bytes / USABLE_SHARE / MEGABYTE);
      throw new BadInputException(
          what
              + " is too large: it needs about "
              + needed
              + " MB of memory, and the limit is "
              + Math.round(heap / MEGABYTE)
              + " MB. "
              + cure
              + ", or give Java more (JAVA_OPTS=-Xmx"
              + needed
              + "m; in ImageJ, Edit > Options > Memory & Threads).");
    }
  }
}
