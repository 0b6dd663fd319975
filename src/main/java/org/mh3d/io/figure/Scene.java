package org.mh3d.io.figure;

import java.awt.geom.Rectangle2D;
import java.awt.image.BufferedImage;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import org.mh3d.base.Vec3;

/**
 * One animal at one time.
 *
 * @param iron as a concentration
 */
public record Scene(String title, Solid iron, Optional<Backdrop> backdrop) {
  /** The corners of what is to be shown: the anatomy, or else the iron's field of view. */
  public List<Vec3> corners() {
    return backdrop.map(Backdrop::corners).orElseGet(iron::corners);
  }

  /** Takes what {@link Backdrop#paint} gave for this window. */
  BufferedImage paint(
      Viewpoint view, Rectangle2D window, int width, int height, int[] behind, Legend legend) {
    float[] values = iron.cast(view, window, width, height, 0).largest();
    int[] rgb = new int[values.length];
    Arrays.setAll(
        rgb,
        i -> backdrop.isPresent() ? legend.over(behind[i], values[i]) : legend.colour(values[i]));
    BufferedImage pixels = new BufferedImage(width, height, BufferedImage.TYPE_INT_RGB);
    pixels.setRGB(0, 0, width, height, rgb, 0, width);
    return pixels;
  }
}
