package org.mh3d.io.figure;

import java.awt.Color;
import java.awt.Font;
import java.awt.Graphics2D;
import java.awt.RenderingHints;
import java.awt.image.BufferedImage;
import java.util.List;
import org.mh3d.base.Axis;
import org.mh3d.base.ColourScale;
import org.mh3d.base.GridAxis;
import org.mh3d.base.Numbers;
import org.mh3d.base.Panel;
import org.mh3d.base.Planes;
import org.mh3d.base.Shape;
import org.mh3d.io.image.ImagePluses;
import org.mh3d.io.image.Look;

/** Lays panels out in rows, each under its title. */
public final class Figures {
  private static final int TILE_WIDTH = 220;
  private static final int GAP = 8;
  private static final int LINE = 16;
  private static final Font FONT = new Font(Font.SANS_SERIF, Font.PLAIN, 12);

  private Figures() {}

  public static BufferedImage draw(List<List<Panel>> rows) {
    List<List<BufferedImage>> tiles =
        rows.stream().map(row -> row.stream().map(Figures::tile).toList()).toList();
    int width =
        tiles.stream()
            .mapToInt(row -> row.stream().mapToInt(tile -> tile.getWidth() + GAP).sum())
            .max()
            .orElse(0);
    BufferedImage figure =
        new BufferedImage(
            width + GAP,
            tiles.stream().mapToInt(Figures::height).sum() + GAP,
            BufferedImage.TYPE_INT_RGB);
    Graphics2D pen = pen(figure);
    pen.fillRect(0, 0, figure.getWidth(), figure.getHeight());
    pen.setColor(Color.BLACK);
    int top = GAP;
    for (int r = 0; r < rows.size(); r++) {
      int left = GAP;
      for (int i = 0; i < rows.get(r).size(); i++) {
        BufferedImage tile = tiles.get(r).get(i);
        String title = rows.get(r).get(i).title();
        pen.drawString(
            title,
            left + (tile.getWidth() - pen.getFontMetrics().stringWidth(title)) / 2,
            top + LINE - 4);
        pen.drawImage(tile, left, top + LINE, null);
        left += tile.getWidth() + GAP;
      }
      top += height(tiles.get(r));
    }
    pen.dispose();
    return figure;
  }

  private static int height(List<BufferedImage> row) {
    return row.stream().mapToInt(BufferedImage::getHeight).max().orElse(0) + LINE + GAP;
  }

  private static Graphics2D pen(BufferedImage image) {
    Graphics2D pen = image.createGraphics();
    pen.setRenderingHint(
        RenderingHints.KEY_TEXT_ANTIALIASING, RenderingHints.VALUE_TEXT_ANTIALIAS_ON);
    pen.setFont(FONT);
    pen.setColor(Color.WHITE);
    return pen;
  }

  private static BufferedImage tile(Panel panel) {
    return panel instanceof Panel.Chart chart
        ? Charts.plot(chart).getProcessor().getBufferedImage()
        : tile((Panel.Projection) panel);
  }

  /** At true aspect, with the first of the other two axes to the right and the second upwards. */
  private static BufferedImage tile(Panel.Projection panel) {
    List<Axis> axes = panel.along().others();
    GridAxis columns = panel.image().grid().get(axes.get(0));
    GridAxis rows = panel.image().grid().get(axes.get(1));
    double pixelMm =
        Math.max(columns.size() * columns.stepMm(), rows.size() * rows.stepMm()) / TILE_WIDTH;
    BufferedImage tile =
        new BufferedImage(
            (int) Math.round(columns.size() * columns.stepMm() / pixelMm),
            (int) Math.round(rows.size() * rows.stepMm() / pixelMm),
            BufferedImage.TYPE_INT_RGB);
    float[][] largest = largest(panel.image().values(), axes);
    ColourScale scale =
        panel.colours().orElseGet(() -> ColourScale.linear(panel.image().values().largestSize()));
    ij.process.LUT colours = ImagePluses.lut(Look.AMOUNT, ColourScale.linear(1));
    for (int y = 0; y < tile.getHeight(); y++) {
      for (int x = 0; x < tile.getWidth(); x++) {
        double value =
            largest[rows.size() - 1 - y * rows.size() / tile.getHeight()][
                x * columns.size() / tile.getWidth()];
        tile.setRGB(x, y, colours.getRGB((int) (255 * scale.level(value))));
      }
    }
    double barMm = Math.pow(10, Math.floor(Math.log10(TILE_WIDTH * pixelMm / 3)));
    Graphics2D pen = pen(tile);
    pen.setFont(FONT.deriveFont(10f));
    pen.fillRect(4, tile.getHeight() - 6, (int) Math.round(barMm / pixelMm), 2);
    pen.drawString(Numbers.brief(barMm) + " mm", 4, tile.getHeight() - 9);
    pen.drawString(
        axes.get(0) + "→ " + axes.get(1) + "↑" + (panel.colours().isPresent() ? range(scale) : ""),
        4,
        11);
    pen.dispose();
    return tile;
  }

  private static String range(ColourScale scale) {
    return (scale.isLinear() ? "  " : "  log, ") + "0 to " + Numbers.brief(scale.top()) + " µg";
  }

  private static float[][] largest(Planes values, List<Axis> axes) {
    Shape shape = values.shape();
    float[][] largest = new float[shape.size(axes.get(1))][shape.size(axes.get(0))];
    int column = axes.get(0).index();
    int row = axes.get(1).index();
    int[] at = new int[3];
    for (at[2] = 0; at[2] < shape.nz(); at[2]++) {
      for (at[1] = 0; at[1] < shape.ny(); at[1]++) {
        for (at[0] = 0; at[0] < shape.nx(); at[0]++) {
          largest[at[row]][at[column]] =
              Math.max(largest[at[row]][at[column]], values.get(at[0], at[1], at[2]));
        }
      }
    }
    return largest;
  }
}
