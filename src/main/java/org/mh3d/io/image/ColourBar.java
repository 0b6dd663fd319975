package org.mh3d.io.image;

import ij.ImagePlus;
import ij.gui.ImageRoi;
import ij.gui.Overlay;
import ij.gui.Roi;
import ij.gui.TextRoi;
import ij.process.ColorProcessor;
import ij.process.LUT;
import java.awt.Color;
import java.awt.Font;
import java.math.BigDecimal;
import java.math.MathContext;
import org.mh3d.base.Numbers;

/** A colour bar in an image's overlay. ImageJ's own is drawn for one channel, and too large. */
final class ColourBar {
  private static final int LEVELS = 256;

  /** The height of the letters, as a share of the image's shorter side. */
  private static final double TEXT_SHARE = 0.04;

  private static final double LINES_HIGH = 8;

  private ColourBar() {}

  /** In the upper left corner, from 0 to the value of the last colour. */
  static Overlay of(ImagePlus image, LUT colours, double top, String unit) {
    double line = TEXT_SHARE * Math.min(image.getWidth(), image.getHeight());
    int width = (int) Math.max(1, Math.round(line));
    int height = (int) Math.max(2, Math.round(LINES_HIGH * line));
    int x = width;
    int y = (int) Math.ceil(2.5 * line);
    ColorProcessor bar = new ColorProcessor(width, height);
    for (int i = 0; i < width * height; i++) {
      bar.set(i, colours.getRGB((LEVELS - 1) * (height - 1 - i / width) / (height - 1)));
    }
    Overlay overlay = new Overlay(new ImageRoi(x, y, bar));
    Roi frame = new Roi(x, y, width, height);
    frame.setStrokeColor(Color.WHITE);
    overlay.add(frame);
    overlay.add(text(unit, x, y - line, line));
    for (double share : new double[] {0, 0.5, 1}) {
      String value =
          Numbers.brief(BigDecimal.valueOf(share * top).round(new MathContext(3)).doubleValue());
      overlay.add(
          text(value, x + width + 0.4 * line, y + (1 - share) * height + 0.35 * line, line));
    }
    overlay.selectable(false);
    return overlay;
  }

  private static Roi text(String text, double x, double baseline, double size) {
    Roi label =
        new TextRoi(
            text, x, baseline, new Font(Font.SANS_SERIF, Font.PLAIN, 1).deriveFont((float) size));
    label.setStrokeColor(Color.WHITE);
    return label;
  }
}
