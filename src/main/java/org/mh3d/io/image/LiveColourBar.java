package org.mh3d.io.image;

import ij.ImagePlus;
import ij.gui.Overlay;
import ij.gui.Roi;
import ij.process.LUT;
import java.awt.Color;
import java.awt.Font;
import java.awt.Graphics;
import java.awt.Graphics2D;
import java.awt.Rectangle;
import java.awt.RenderingHints;
import java.util.Optional;
import org.mh3d.base.ColourScale;

/**
 * The colour bar of an image's last channel, in its overlay. It reads the range and the colour
 * table whenever it is drawn, so no change of either leaves it behind.
 */
@SuppressWarnings("serial") // ImageJ saves it as an empty rectangle.
public final class LiveColourBar extends Roi {
  private static final String NAME = "MH3D colour bar";
  private static final int LAST = 255;

  /** The height of the letters, as a share of the view's shorter side, and at least in pixels. */
  private static final double TEXT_SHARE = 0.028;

  private static final int SMALLEST_TEXT = 10;
  private static final int LINES_HIGH = 10;

  private final ColourScale scale;
  private final double perValue;
  private final String unit;
  private final int channels;

  /**
   * Flatten draws for a copy that is empty or RGB, and shows the colours that this image had last.
   */
  private ImagePlus coloured;

  private LUT colours;

  private LiveColourBar(ImagePlus image, ColourScale scale, double perValue, String unit) {
    super(0, 0, 0, 0);
    this.scale = scale;
    this.perValue = perValue;
    this.unit = unit;
    channels = image.getNChannels();
    coloured = image;
    colours = image.getLuts()[channels - 1];
  }

  /** In the upper left corner of an iron image that has this scale. */
  public static void addTo(ImagePlus image, ColourScale scale) {
    addTo(image, scale, 1, image.getCalibration().getValueUnit() + "/voxel");
  }

  /** The same in another unit, of which a value of 1 is so many. */
  static void addTo(ImagePlus image, ColourScale scale, double perValue, String unit) {
    Overlay overlay = image.getOverlay();
    if (overlay == null) {
      overlay = new Overlay();
      overlay.selectable(false);
    }
    overlay.remove(NAME);
    overlay.add(new LiveColourBar(image, scale, perValue, unit), NAME);
    image.setOverlay(overlay);
  }

  /** What it shows now; nothing on a copy that has lost the iron's channel or its values. */
  Optional<ColourBar> on(ImagePlus image) {
    if (image.getProcessor() != null && image.getBitDepth() != 24) {
      if (image.getBitDepth() != 32 || image.getNChannels() != channels) {
        return Optional.empty();
      }
      coloured = image;
    }
    if (coloured.getBitDepth() == 32 && coloured.getLuts().length == channels) {
      colours = coloured.getLuts()[channels - 1];
    }
    LUT table = colours;
    double low = table.min * perValue;
    double span = table.max * perValue - low;
    if (!(span > 0 && Double.isFinite(span))) {
      return Optional.empty();
    }
    return Optional.of(
        new ColourBar(
            low,
            new ColourScale(span, scale.bend(), scale.peak() * perValue),
            unit,
            value -> table.getRGB((int) Math.min(LAST, Math.round(LAST * (value - low) / span)))));
  }

  @Override
  public void draw(Graphics graphics) {
    if (imp == null || ic == null) {
      return;
    }
    Rectangle view =
        imp.getProcessor() == null
            ? new Rectangle(coloured.getWidth(), coloured.getHeight())
            : ic.getSrcRect();
    double side = Math.min(view.width, view.height) * ic.getMagnification();
    int line = (int) Math.max(SMALLEST_TEXT, TEXT_SHARE * side);
    if (side >= (LINES_HIGH + 4) * line) {
      on(imp).ifPresent(bar -> paint(bar, graphics, line));
    }
  }

  private static void paint(ColourBar bar, Graphics graphics, int line) {
    Graphics2D pen = (Graphics2D) graphics.create();
    pen.setRenderingHint(
        RenderingHints.KEY_TEXT_ANTIALIASING, RenderingHints.VALUE_TEXT_ANTIALIAS_ON);
    pen.setFont(new Font(Font.SANS_SERIF, Font.PLAIN, line));
    // A shadow keeps the labels legible on bright tissue.
    for (int offset = 1; offset >= 0; offset--) {
      pen.setColor(offset > 0 ? Color.BLACK : Color.WHITE);
      bar.paint(
          pen, new Rectangle(line / 2 + offset, 5 * line / 2 + offset, line, LINES_HIGH * line));
    }
    pen.dispose();
  }
}
