package org.mh3d.io.figure;

import java.awt.Color;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.Writer;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Base64;
import java.util.Locale;
import javax.imageio.ImageIO;
import javax.imageio.stream.ImageOutputStream;
import javax.imageio.stream.MemoryCacheImageOutputStream;

/** A drawing as one SVG file, in which words and lines can still be edited. */
public final class SvgDrawing {
  private SvgDrawing() {}

  public static void write(Drawing drawing, Path file) throws IOException {
    try (Writer out = Files.newBufferedWriter(file)) {
      out.write("<?xml version=\"1.0\" encoding=\"UTF-8\"?>\n");
      out.write(
          String.format(
              Locale.ROOT,
              "<svg xmlns=\"http://www.w3.org/2000/svg\" xmlns:xlink=\"http://www.w3.org/1999/xlink\" width=\"%.3fmm\" height=\"%.3fmm\" viewBox=\"0 0 %.3f %.3f\" font-family=\"%s, sans-serif\" font-size=\"%.0f\">\n",
              drawing.width() / Drawing.POINTS_PER_MM,
              drawing.height() / Drawing.POINTS_PER_MM,
              drawing.width(),
              drawing.height(),
              String.join(", ", Drawing.FONTS),
              Drawing.TEXT_POINTS));
      out.write("<rect width=\"100%\" height=\"100%\" fill=\"#ffffff\"/>\n");
      for (Drawing.Mark mark : drawing.marks()) {
        out.write(element(mark) + "\n");
      }
      out.write("</svg>\n");
    }
  }

  private static String element(Drawing.Mark mark) throws IOException {
    if (mark instanceof Drawing.Picture picture) {
      ByteArrayOutputStream png = new ByteArrayOutputStream();
      try (ImageOutputStream out = new MemoryCacheImageOutputStream(png)) {
        ImageIO.write(picture.pixels(), "png", out);
      }
      return String.format(
          Locale.ROOT,
          "<image x=\"%.3f\" y=\"%.3f\" width=\"%.3f\" height=\"%.3f\" preserveAspectRatio=\"none\" xlink:href=\"data:image/png;base64,%s\"/>",
          picture.box().getX(),
          picture.box().getY(),
          picture.box().getWidth(),
          picture.box().getHeight(),
          Base64.getEncoder().encodeToString(png.toByteArray()));
    } else if (mark instanceof Drawing.Line line) {
      return String.format(
          Locale.ROOT,
          "<line x1=\"%.3f\" y1=\"%.3f\" x2=\"%.3f\" y2=\"%.3f\" stroke=\"%s\" stroke-width=\"%.2f\"/>",
          line.ends().getX1(),
          line.ends().getY1(),
          line.ends().getX2(),
          line.ends().getY2(),
          hex(line.colour()),
          line.width());
    }
    Drawing.Text text = (Drawing.Text) mark;
    return String.format(
        Locale.ROOT,
        "<text x=\"%.3f\" y=\"%.3f\" text-anchor=\"%s\" fill=\"%s\"%s>%s</text>",
        text.x(),
        text.y(),
        text.anchor().name().toLowerCase(Locale.ROOT),
        hex(text.colour()),
        text.upward()
            ? String.format(Locale.ROOT, " transform=\"rotate(-90 %.3f %.3f)\"", text.x(), text.y())
            : "",
        escaped(text.words()));
  }

  private static String hex(Color colour) {
    return String.format(Locale.ROOT, "#%06x", colour.getRGB() & 0xffffff);
  }

  /** XML has no way at all to hold a control character. */
  private static String escaped(String words) {
    return words
        .replace("&", "&amp;")
        .replace("<", "&lt;")
        .replace(">", "&gt;")
        .replaceAll("[\\p{Cc}\\p{Cs}\\x{FFFE}\\x{FFFF}]", " ");
  }
}
