package org.mh3d.io.figure;

import org.mh3d.base.ColourScale;
import org.mh3d.io.image.Look;

/**
 * The one meaning of the colours in a figure.
 *
 * @param low the value of the first colour, from which the scale counts
 * @param unit of a concentration
 */
public record Legend(double low, ColourScale scale, String unit) {
  /** Below this level the iron fades, and the anatomy shows through. */
  private static final double OPAQUE = 0.3;

  private static final byte[] COLOURS = Look.AMOUNT.colourTable();

  String caption() {
    return "Iron (" + unit + ")" + (scale.isLinear() ? "" : ", log scale");
  }

  int colour(double value) {
    int index = (int) Math.round(255 * scale.level(value - low));
    return (COLOURS[index] & 0xff) << 16
        | (COLOURS[256 + index] & 0xff) << 8
        | (COLOURS[512 + index] & 0xff);
  }

  int over(int behind, double value) {
    double cover = Math.min(1, scale.level(value - low) / OPAQUE);
    int colour = colour(value);
    int mixed = 0;
    for (int shift = 0; shift < 24; shift += 8) {
      double band = cover * ((colour >> shift) & 0xff) + (1 - cover) * ((behind >> shift) & 0xff);
      mixed |= (int) Math.round(band) << shift;
    }
    return mixed;
  }
}
