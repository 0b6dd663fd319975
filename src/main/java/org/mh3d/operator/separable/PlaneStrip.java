package org.mh3d.operator.separable;

import org.mh3d.base.Shape;
import org.mh3d.base.parallel.Parallel;

/** Some pixels in a row of each plane: the piece of an image that a thread takes across planes. */
public record PlaneStrip(int from, int length) {
  /**
   * Long enough to hide a loop's start, short enough for a few hundred rows to fit the L2 cache.
   */
  private static final int LENGTH = 1000;

  /**
   * A plane cut for the threads. Passes that follow each other cut alike, so each core finds its
   * own.
   */
  public static PlaneStrip[] of(Shape shape) {
    int pixels = shape.planeSize();
    PlaneStrip[] strips = new PlaneStrip[Parallel.pieces(shape.planeSize(), LENGTH)];
    for (int i = 0; i < strips.length; i++) {
      int from = Parallel.startOf(i, strips.length, pixels);
      strips[i] = new PlaneStrip(from, Parallel.startOf(i + 1, strips.length, pixels) - from);
    }
    return strips;
  }

  /** Copies this strip of some planes to the start of rows. */
  public void read(float[][] planes, int first, int count, float[][] rows) {
    for (int row = 0; row < count; row++) {
      System.arraycopy(planes[first + row], from, rows[row], 0, length);
    }
  }

  /** The way back. */
  public void write(float[][] rows, float[][] planes, int first, int count) {
    for (int row = 0; row < count; row++) {
      System.arraycopy(rows[row], 0, planes[first + row], from, length);
    }
  }
}
