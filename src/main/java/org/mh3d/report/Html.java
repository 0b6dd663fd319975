package org.mh3d.report;

import java.awt.image.BufferedImage;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Base64;
import java.util.List;
import java.util.stream.Collectors;
import javax.imageio.ImageIO;

/** The parts of a page that needs no other file and holds no script. */
public final class Html {
  /** Up to where the title goes. */
  public static final String HEAD =
      """
      <!DOCTYPE html>
      <html lang="en">
      <head>
      <meta charset="utf-8">
      <meta http-equiv="Content-Security-Policy" content="default-src 'none'; img-src data:; style-src 'unsafe-inline'">
      <meta name="viewport" content="width=device-width, initial-scale=1">
      <meta name="mh3d-format" content="mh3d-report-1">
      <style>
      body { font: 15px/1.5 system-ui, sans-serif; color: #1c1c20; max-width: 980px; margin: 2em auto; padding: 0 1em; overflow-wrap: break-word }
      h2 { margin-top: 1.6em; border-bottom: 1px solid #ccc }
      img { max-width: 100%; display: block; margin: 1em 0 }
      table { border-collapse: collapse; margin: 1em 0; font-variant-numeric: tabular-nums }
      th, td { padding: .25em 1.4em .25em .3em; text-align: left; border-bottom: 1px solid #ddd }
      .warning, .corrected { padding: .5em .8em; border-left: 4px solid }
      .warning { background: #fff3e0; border-color: #d55e00 }
      .corrected { background: #eaf4fb; border-color: #0072b2 }
      .small { color: #555; font-size: 13px; margin: .2em 0 }
      @media print { section { break-inside: avoid } }
      </style>
      """;

  private Html() {}

  /** Takes a body that is HTML already. */
  public static void write(Path file, String title, String body) throws IOException {
    String page =
        HEAD
            + "<title>"
            + escape(title)
            + "</title>\n</head>\n<body>\n"
            + body
            + "</body>\n</html>\n";
    // A name may hold half a surrogate pair, which a strict encoder would refuse.
    Files.write(file, page.getBytes(StandardCharsets.UTF_8));
  }

  public static String paragraph(String kind, String text) {
    return (kind.isEmpty() ? "<p>" : "<p class=\"" + kind + "\">") + escape(text) + "</p>\n";
  }

  public static String table(List<String> headings, List<String> rows) {
    return "<table>\n<tr><th>"
        + String.join("</th><th>", escaped(headings))
        + "</th></tr>\n"
        + String.join("", rows)
        + "</table>\n";
  }

  /** Takes cells that are HTML already. */
  public static String row(List<String> cells) {
    return cells.stream().collect(Collectors.joining("</td><td>", "<tr><td>", "</td></tr>\n"));
  }

  public static String picture(BufferedImage image, String description) {
    ByteArrayOutputStream png = new ByteArrayOutputStream();
    try {
      ImageIO.write(image, "png", png);
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
    return "<img alt=\"%s\" src=\"data:image/png;base64,%s\">\n"
        .formatted(escape(description), Base64.getEncoder().encodeToString(png.toByteArray()));
  }

  public static List<String> escaped(List<String> texts) {
    return texts.stream().map(Html::escape).toList();
  }

  /** Text as HTML shows it, in an element or a quoted attribute. */
  public static String escape(String text) {
    return text.replace("&", "&amp;")
        .replace("<", "&lt;")
        .replace(">", "&gt;")
        .replace("\"", "&quot;");
  }
}
