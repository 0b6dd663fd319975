package org.mh3d.io.image;

import java.awt.Color;
import java.awt.Font;
import java.awt.Graphics2D;
import java.awt.Rectangle;
import java.awt.RenderingHints;
import java.awt.image.BufferedImage;
import java.io.IOException;
import java.io.OutputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.EnumMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import javax.imageio.ImageIO;
import org.mh3d.base.Axis;
import org.mh3d.base.BadInputException;
import org.mh3d.base.ColourScale;
import org.mh3d.base.Numbers;

/** The maximum-intensity projections side by side, at one scale, with scale and colour bars. */
public final class ProjectionFigure {
  private static final int PANEL_PIXELS = 300;
  private static final int MARGIN = 16;
  private static final int TOP = 58;
  private static final int BOTTOM = 52;
  private static final int LEGEND = 14;
  private static final int BAR_WIDTH = 16;
  private static final int BAR_LABELS = 84;
  private static final int LEAST_SIDE = 190;
  private static final int LARGEST_SIDE = 2400;
  private static final Color PAPER = new Color(0x26262a);
  private static final Color INK = new Color(0xeeeeee);

  private final Hyperstack image;
  private final ColourScale scale;
  private final Optional<TracerTint> tint;
  private final List<Projection> views;
  private final double pixelsPerMm;
  private final int panelHeight;
  private final byte[] colours = Look.AMOUNT.colourTable();

  /** Takes the length in pixels of the longest side of three projections. */
  public ProjectionFigure(Hyperstack image, ColourScale scale, int panelPixels) {
    this(image, scale, panelPixels, Optional.empty());
  }

  /** The same with each tracer in its colour, if there are several. */
  public ProjectionFigure(CheckedIron iron, ColourScale scale, int panelPixels) {
    this(
        iron.image(),
        scale,
        panelPixels,
        Optional.of(new TracerTint(iron)).filter(TracerTint::isKnown));
  }

  private ProjectionFigure(
      Hyperstack image, ColourScale scale, int panelPixels, Optional<TracerTint> tint) {
    this.tint = tint;
    if (image.channels() > 1) {
      throw new BadInputException(
          image.title() + " has " + image.channels() + " channels; projections are made of one.");
    }
    this.image = image;
    this.scale = scale;
    views = Projection.allOf(image);
    double longestMm =
        views.stream()
            .mapToDouble(view -> Math.max(view.widthMm(), view.heightMm()))
            .max()
            .orElseThrow();
    double finestMm =
        views.stream()
            .mapToDouble(view -> Math.min(view.columns().stepMm(), view.rows().stepMm()))
            .min()
            .orElseThrow();
    // A voxel that is smaller than a pixel could drop out of the figure.
    double side =
        Math.max(
            (views.size() == 1 ? 1.5 : 1) * panelPixels,
            Math.min(LARGEST_SIDE, longestMm / finestMm));
    pixelsPerMm = side / longestMm;
    panelHeight =
        Math.max(
            LEAST_SIDE,
            views.stream().mapToInt(view -> pixels(view.heightMm())).max().orElseThrow());
  }

  public static BufferedImage draw(Hyperstack image, ColourScale scale) {
    return new ProjectionFigure(image, scale, PANEL_PIXELS).paint();
  }

  /** Where each projection lies in the figure, by the axis that it looks along. */
  public Map<Axis, Rectangle> panels() {
    Map<Axis, Rectangle> panels = new EnumMap<>(Axis.class);
    int left = MARGIN;
    for (Projection view : views) {
      panels.put(
          view.along(), new Rectangle(left, TOP, pixels(view.widthMm()), pixels(view.heightMm())));
      left += slotWidth(view);
    }
    return panels;
  }

  public BufferedImage paint() {
    try {
      return paintWithFonts();
    } catch (InternalError | UnsatisfiedLinkError e) {
      throw new BadInputException(
          "This Java has no fonts to draw a figure with. Install fontconfig and a font, such as DejaVu.",
          e);
    }
  }

  /** Writes a figure as PNG. */
  public static void write(BufferedImage figure, Path file) throws IOException {
    try (OutputStream out = Files.newOutputStream(file)) {
      ImageIO.write(figure, "png", out);
    }
  }

  private BufferedImage paintWithFonts() {
    int barLeft = MARGIN + views.stream().mapToInt(this::slotWidth).sum();
    BufferedImage figure =
        new BufferedImage(
            barLeft + BAR_WIDTH + BAR_LABELS,
            TOP + panelHeight + BOTTOM + (tint.isPresent() ? LEGEND : 0),
            BufferedImage.TYPE_INT_RGB);
    Graphics2D pen = figure.createGraphics();
    pen.setColor(PAPER);
    pen.fillRect(0, 0, figure.getWidth(), figure.getHeight());
    pen.setColor(INK);
    pen.setRenderingHint(
        RenderingHints.KEY_TEXT_ANTIALIASING, RenderingHints.VALUE_TEXT_ANTIALIAS_ON);
    pen.setFont(new Font(Font.SANS_SERIF, Font.BOLD, 14));
    pen.drawString(
        image.title() + (image.frames() > 1 ? ", maximum of all frames" : ""), MARGIN, 24);
    pen.setFont(new Font(Font.SANS_SERIF, Font.PLAIN, 12));
    Map<Axis, Rectangle> panels = panels();
    views.forEach(view -> paintView(pen, view, Objects.requireNonNull(panels.get(view.along()))));
    paintScaleBar(pen);
    paintColourBar(pen, barLeft);
    tint.ifPresent(
        tracers ->
            tracers.paintLegend(
                pen, MARGIN, figure.getHeight() - LEGEND, figure.getWidth() - 2 * MARGIN));
    pen.dispose();
    return figure;
  }

  private int slotWidth(Projection view) {
    return Math.max(LEAST_SIDE, pixels(view.widthMm())) + MARGIN;
  }

  private void paintView(Graphics2D pen, Projection view, Rectangle panel) {
    int width = view.columns().size();
    BufferedImage voxels = new BufferedImage(width, view.rows().size(), BufferedImage.TYPE_INT_RGB);
    int[] hues = tint.map(tracers -> tracers.hues(view)).orElse(null);
    for (int i = 0; i < view.values().length; i++) {
      float value = view.values()[i];
      voxels.setRGB(
          i % width,
          i / width,
          hues == null ? colour(value) : TracerTint.shaded(hues[i], scale.level(value)));
    }
    pen.drawImage(voxels, panel.x, panel.y, panel.width, panel.height, null);
    List<Axis> shown = view.along().others();
    pen.drawString(
        "along " + view.along() + ": " + shown.get(0) + " right, " + shown.get(1) + " down",
        panel.x,
        TOP - 8);
  }

  private void paintScaleBar(Graphics2D pen) {
    double most = PANEL_PIXELS / 3.0 / pixelsPerMm;
    double decade = Math.pow(10, Math.floor(Math.log10(most)));
    double lengthMm = decade * (most >= 5 * decade ? 5 : most >= 2 * decade ? 2 : 1);
    int top = TOP + panelHeight + 22;
    pen.fillRect(MARGIN, top, pixels(lengthMm), 4);
    pen.drawString(Numbers.brief(lengthMm) + " mm", MARGIN + pixels(lengthMm) + 8, top + 7);
  }

  private void paintColourBar(Graphics2D pen, int left) {
    String unit =
        image.unit().isEmpty() ? "" : image.unit() + "/voxel" + (scale.isLinear() ? "" : ", log");
    new ColourBar(0, scale, unit, this::colour)
        .paint(pen, new Rectangle(left, TOP, BAR_WIDTH, panelHeight));
  }

  private int colour(double value) {
    if (tint.isPresent()) {
      return TracerTint.shaded(0xffffff, scale.level(value));
    }
    int index = (int) Math.round(255 * scale.level(value));
    return (colours[index] & 0xff) << 16
        | (colours[256 + index] & 0xff) << 8
        | (colours[512 + index] & 0xff);
  }

  private int pixels(double mm) {
    return Math.max(1, (int) Math.round(mm * pixelsPerMm));
  }
}
