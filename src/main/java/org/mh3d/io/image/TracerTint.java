package org.mh3d.io.image;

import java.awt.Color;
import java.awt.Graphics2D;
import java.util.ArrayList;
import java.util.List;
import org.mh3d.base.Affine;
import org.mh3d.base.Axis;
import org.mh3d.base.Grid;
import org.mh3d.base.Planes;
import org.mh3d.reconstruction.Uncertainty;

/**
 * Colours an iron image's projections by tracer. It takes the sites' shares from the record, so a
 * saved image needs no other file.
 */
final class TracerTint {
  /** Of iron whose tracer is not known. */
  private static final int GREY = 0x909090;

  /** Lifts the dark end, where hues are hard to tell. */
  private static final double GAMMA = 0.6;

  private static final int SWATCH = 12;
  private static final int GAP = 16;

  private final CheckedIron checked;
  private final List<String> names;
  private final List<Uncertainty> frames;

  TracerTint(CheckedIron checked) {
    this.checked = checked;
    names = Tracers.names(checked.image().record());
    frames = names.isEmpty() ? List.of() : checked.uncertainties();
  }

  /** Whether there are several tracers, and the record still describes the image. */
  boolean isKnown() {
    return !frames.isEmpty();
  }

  /** For each pixel of a projection, the hue of the brightest voxel behind it. */
  int[] hues(Projection view) {
    Hyperstack image = checked.image();
    Grid grid = image.grid();
    Affine toScanner = checked.motion().inverse();
    Axis right = view.along().others().get(0);
    Axis down = view.along().others().get(1);
    int[] hues = new int[view.values().length];
    for (int frame = 0; frame < image.frames(); frame++) {
      Planes iron = image.layers().get(frame).values();
      int recorded = checked.recordedFrame(frame, frames.size()).orElse(-1);
      for (int voxel : iron.positive()) {
        int pixel =
            grid.shape().index(voxel, down) * view.columns().size()
                + grid.shape().index(voxel, right);
        if (iron.get(voxel) >= view.values()[pixel]) {
          int site =
              recorded < 0 ? -1 : frames.get(recorded).siteAt(toScanner.apply(grid.at(voxel)));
          hues[pixel] = site < 0 ? GREY : mixed(frames.get(recorded).sites().get(site).shares());
        }
      }
    }
    return hues;
  }

  /** The colours add as lights do, as in ImageJ's composite, so a mixture is paler. */
  private int mixed(List<Uncertainty.Share> shares) {
    double most = shares.stream().mapToDouble(Uncertainty.Share::value).max().orElse(0);
    if (shares.size() != names.size() || most == 0) {
      return GREY;
    }
    double[] bands = new double[3];
    for (int tracer = 0; tracer < shares.size(); tracer++) {
      for (int band = 0; band < bands.length; band++) {
        bands[band] += shares.get(tracer).value() / most * band(Tracers.colour(tracer), band);
      }
    }
    double over = Math.max(255, Math.max(bands[0], Math.max(bands[1], bands[2]))) / 255;
    return rgb(bands[0] / over, bands[1] / over, bands[2] / over);
  }

  /** A hue at a level from 0 to 1. */
  static int shaded(int hue, double level) {
    double light = Math.pow(level, GAMMA);
    return rgb(light * band(hue, 0), light * band(hue, 1), light * band(hue, 2));
  }

  private static int band(int colour, int band) {
    return (colour >> (16 - 8 * band)) & 0xff;
  }

  private static int rgb(double red, double green, double blue) {
    return (int) Math.round(red) << 16 | (int) Math.round(green) << 8 | (int) Math.round(blue);
  }

  /** One line of swatches and names. Names that would not fit are cut short. */
  void paintLegend(Graphics2D pen, int left, int baseline, int width) {
    List<String> texts = new ArrayList<>();
    String note = "paler: a mixture; grey: unknown";
    int room = (width - pen.getFontMetrics().stringWidth(note)) / names.size() - SWATCH - 2 * GAP;
    for (int tracer = 0; tracer < names.size(); tracer++) {
      String text = (tracer + 1) + ": " + names.get(tracer);
      while (text.length() > 2 && pen.getFontMetrics().stringWidth(text) > room) {
        text = text.substring(0, text.length() - 2) + "…";
      }
      texts.add(text);
    }
    Color ink = pen.getColor();
    int x = left;
    for (int tracer = 0; tracer < texts.size(); tracer++) {
      pen.setColor(new Color(Tracers.colour(tracer)));
      pen.fillRect(x, baseline - SWATCH + 1, SWATCH, SWATCH);
      pen.setColor(ink);
      pen.drawString(texts.get(tracer), x + SWATCH + 5, baseline);
      x += SWATCH + 5 + pen.getFontMetrics().stringWidth(texts.get(tracer)) + GAP;
    }
    pen.drawString(note, x, baseline);
  }
}
