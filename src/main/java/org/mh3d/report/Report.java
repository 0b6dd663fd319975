package org.mh3d.report;

import static org.mh3d.report.Html.escape;
import static org.mh3d.report.Html.escaped;
import static org.mh3d.report.Html.paragraph;
import static org.mh3d.report.Html.picture;
import static org.mh3d.report.Html.row;
import static org.mh3d.report.Html.table;

import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import org.mh3d.io.image.ImageRecord;

/** One HTML page for a scan or a batch. It needs no other file, and holds no script. */
public final class Report {
  private static final int PANEL_PIXELS = 270;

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
    StringBuilder page = new StringBuilder("<h1>MH3D report</h1>\n");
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
    Html.write(file, title, page.toString());
  }
}
