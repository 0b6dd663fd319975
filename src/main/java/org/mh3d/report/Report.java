package org.mh3d.report;

import java.awt.image.BufferedImage;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Base64;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;
import javax.imageio.ImageIO;
import org.mh3d.io.image.ImageRecord;

/** One HTML page for a scan or a batch. It needs no other file, and holds no script. */
public final class Report {
  private static final int PANEL_PIXELS = 270;
  private static final String HEAD =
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

  private final List<String> overview = new ArrayList<>();
  private final List<String> sections = new ArrayList<>();
  private final Map<String, List<String>> namesByMethods = new LinkedHashMap<>();
  private String firstName = "";

  /** Draws an image's part at once, so that a batch need not keep its images. */
  public Report add(String name, Findings findings) {
    Wording words = new Wording(findings);
    ImageRecord record = findings.image().record();
    StringBuilder html = new StringBuilder(paragraph("", words.headline()));
    findings
        .warnings()
        .forEach(warning -> html.append(paragraph("warning", "Warning: " + warning)));
    if (!findings.corrections().isEmpty()) {
      html.append(paragraph("corrected", findings.corrections()));
    }
    html.append(
        picture(
            new SourceFigure(findings, PANEL_PIXELS).draw(-1),
            "Maximum projections, with the regions outlined and numbered"));
    if (findings.image().frames() > 1) {
      html.append(
          picture(
              SeriesPlot.of(findings).getProcessor().getBufferedImage(),
              "Each region's iron, frame by frame"));
    }
    if (!findings.sources().isEmpty()) {
      html.append(
          table(words.headings(), words.rows().stream().map(row -> row(escaped(row))).toList()));
    }
    Methods.fit(record).ifPresent(fit -> html.append(paragraph("small", fit)));
    Map<String, String> inputs = new LinkedHashMap<>();
    inputs.put("Scan: ", "scan");
    inputs.put("Calibration: ", "calibration");
    inputs.forEach(
        (label, key) ->
            record
                .get(key)
                .filter(file -> !file.isEmpty())
                .ifPresent(file -> html.append(paragraph("small", label + file))));
    namesByMethods.computeIfAbsent(Methods.of(findings), text -> new ArrayList<>()).add(name);
    return section(
        name,
        List.of(
            words.total(),
            Integer.toString(findings.regions().size()),
            findings.warnings().isEmpty() ? "" : "has warnings"),
        html.toString());
  }

  /** Lists a scan that gave no image. */
  public Report addFailure(String name, String cause) {
    return section(name, List.of("", "", "failed"), paragraph("warning", "Failed: " + cause));
  }

  private Report section(String name, List<String> figures, String html) {
    String id = "image-" + (sections.size() + 1);
    List<String> cells = new ArrayList<>(escaped(figures));
    cells.add(0, "<a href=\"#" + id + "\">" + escape(name) + "</a>");
    overview.add(row(cells));
    firstName = sections.isEmpty() ? name : firstName;
    sections.add(
        "<section id=\"" + id + "\">\n<h2>" + escape(name) + "</h2>\n" + html + "</section>\n");
    return this;
  }

  public void writeTo(Path file) throws IOException {
    String title =
        "MH3D report: " + (sections.size() == 1 ? firstName : sections.size() + " scans");
    StringBuilder page = new StringBuilder(HEAD);
    page.append("<title>")
        .append(escape(title))
        .append("</title>\n</head>\n<body>\n<h1>MH3D report</h1>\n");
    if (sections.size() > 1) {
      page.append(table(List.of("Image", "Total iron", "Sources", "Note"), overview));
    }
    sections.forEach(page::append);
    page.append(namesByMethods.isEmpty() ? "" : "<h2>Methods</h2>\n");
    namesByMethods.forEach(
        (methods, names) ->
            page.append(
                    namesByMethods.size() > 1
                        ? paragraph("small", "For " + String.join(", ", names) + ":")
                        : "")
                .append(paragraph("", methods)));
    // A name may hold half a surrogate pair, which a strict encoder would refuse.
    Files.write(
        file,
        page.append("</body>\n</html>\n")
            .toString()
            .getBytes(java.nio.charset.StandardCharsets.UTF_8));
  }

  private static String paragraph(String kind, String text) {
    return (kind.isEmpty() ? "<p>" : "<p class=\"" + kind + "\">") + escape(text) + "</p>\n";
  }

  private static String table(List<String> headings, List<String> rows) {
    return "<table>\n<tr><th>"
        + String.join("</th><th>", escaped(headings))
        + "</th></tr>\n"
        + String.join("", rows)
        + "</table>\n";
  }

  private static String row(List<String> cells) {
    return cells.stream().collect(Collectors.joining("</td><td>", "<tr><td>", "</td></tr>\n"));
  }

  private static String picture(BufferedImage image, String description) {
    ByteArrayOutputStream png = new ByteArrayOutputStream();
    try {
      ImageIO.write(image, "png", png);
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
    return "<img alt=\"%s\" src=\"data:image/png;base64,%s\">\n"
        .formatted(escape(description), Base64.getEncoder().encodeToString(png.toByteArray()));
  }

  private static List<String> escaped(List<String> texts) {
    return texts.stream().map(Report::escape).toList();
  }

  /** Text as HTML shows it, in an element or a quoted attribute. */
  public static String escape(String text) {
    return text.replace("&", "&amp;")
        .replace("<", "&lt;")
        .replace(">", "&gt;")
        .replace("\"", "&quot;");
  }
}
