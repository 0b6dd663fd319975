package org.mh3d.io.figure;

import java.awt.BasicStroke;
import java.awt.Color;
import java.awt.Graphics2D;
import java.awt.RenderingHints;
import java.awt.geom.AffineTransform;
import java.awt.image.BufferedImage;
import java.io.IOException;
import java.io.OutputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import javax.imageio.IIOImage;
import javax.imageio.ImageIO;
import javax.imageio.ImageTypeSpecifier;
import javax.imageio.ImageWriter;
import javax.imageio.metadata.IIOMetadata;
import javax.imageio.metadata.IIOMetadataNode;
import javax.imageio.stream.ImageOutputStream;
import javax.imageio.stream.MemoryCacheImageOutputStream;
import org.mh3d.base.Memory;

/** A drawing as pixels, and as a PNG that knows its size in print. */
public final class PngDrawing {
  private static final String METADATA = "javax_imageio_png_1.0";

  private PngDrawing() {}

  public static BufferedImage paint(Drawing drawing, int dpi) {
    double zoom = dpi / 72.0;
    int width = (int) Math.round(drawing.width() * zoom);
    int height = (int) Math.round(drawing.height() * zoom);
    Memory.require(8.0 * width * height, "The figure", "Lower dpi or width");
    BufferedImage page = new BufferedImage(width, height, BufferedImage.TYPE_INT_RGB);
    Graphics2D pen = page.createGraphics();
    pen.setColor(Color.WHITE);
    pen.fillRect(0, 0, width, height);
    pen.setRenderingHint(RenderingHints.KEY_ANTIALIASING, RenderingHints.VALUE_ANTIALIAS_ON);
    pen.setRenderingHint(RenderingHints.KEY_STROKE_CONTROL, RenderingHints.VALUE_STROKE_PURE);
    pen.setRenderingHint(
        RenderingHints.KEY_FRACTIONALMETRICS, RenderingHints.VALUE_FRACTIONALMETRICS_ON);
    pen.setRenderingHint(
        RenderingHints.KEY_INTERPOLATION, RenderingHints.VALUE_INTERPOLATION_BILINEAR);
    for (Drawing.Mark mark : drawing.marks()) {
      pen.setTransform(AffineTransform.getScaleInstance(zoom, zoom));
      paint(mark, pen);
    }
    pen.dispose();
    return page;
  }

  private static void paint(Drawing.Mark mark, Graphics2D pen) {
    if (mark instanceof Drawing.Picture picture) {
      pen.translate(picture.box().getX(), picture.box().getY());
      pen.scale(
          picture.box().getWidth() / picture.pixels().getWidth(),
          picture.box().getHeight() / picture.pixels().getHeight());
      pen.drawImage(picture.pixels(), 0, 0, null);
    } else if (mark instanceof Drawing.Line line) {
      pen.setColor(line.colour());
      pen.setStroke(
          new BasicStroke((float) line.width(), BasicStroke.CAP_BUTT, BasicStroke.JOIN_MITER));
      pen.draw(line.ends());
    } else if (mark instanceof Drawing.Text text) {
      pen.setColor(text.colour());
      pen.setFont(Drawing.fontFor(text.words()));
      pen.translate(text.x(), text.y());
      pen.transform(AffineTransform.getQuadrantRotateInstance(text.upward() ? -1 : 0));
      pen.drawString(
          text.words(), (float) (-text.anchor().before * Drawing.widthOf(text.words())), 0);
    }
  }

  public static void write(BufferedImage page, int dpi, Path file) throws IOException {
    ImageWriter writer = ImageIO.getImageWritersByFormatName("png").next();
    IIOMetadata metadata =
        writer.getDefaultImageMetadata(ImageTypeSpecifier.createFromRenderedImage(page), null);
    IIOMetadataNode size = new IIOMetadataNode("pHYs");
    String perMetre = Long.toString(Math.round(dpi / 0.0254));
    size.setAttribute("pixelsPerUnitXAxis", perMetre);
    size.setAttribute("pixelsPerUnitYAxis", perMetre);
    size.setAttribute("unitSpecifier", "meter");
    IIOMetadataNode root = new IIOMetadataNode(METADATA);
    root.appendChild(size);
    metadata.mergeTree(METADATA, root);
    try (OutputStream bytes = Files.newOutputStream(file);
        ImageOutputStream out = new MemoryCacheImageOutputStream(bytes)) {
      writer.setOutput(out);
      writer.write(new IIOImage(page, null, metadata));
    } finally {
      writer.dispose();
    }
  }
}
