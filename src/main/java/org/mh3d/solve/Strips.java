package org.mh3d.solve;

import org.mh3d.base.Parallel;
import org.mh3d.base.Shape;

/**
 * The pixels of a plane, cut for the threads. Passes that follow each other cut alike and take the
 * strips in order, so each core finds in its cache what it wrote itself.
 */
public record Strips(int pixels, int count) {
  /**
   * Long enough to hide a loop's start, short enough for a few hundred rows to fit the L2 cache.
   */
  private static final int LENGTH = 1000;

  public static Strips of(Shape shape) {
    return new Strips(shape.planeSize(), Parallel.pieces(shape.planeSize(), LENGTH));
  }

  /** A strip's first pixel, which follows the last of the strip before. */
  public int start(int strip) {
    return (int) ((long) pixels * strip / count);
  }
}
