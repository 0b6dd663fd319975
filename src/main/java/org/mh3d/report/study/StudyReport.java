package org.mh3d.report.study;

import static org.mh3d.report.Html.escape;
import static org.mh3d.report.Html.paragraph;

import java.io.BufferedWriter;
import java.io.IOException;
import java.io.OutputStreamWriter;
import java.io.Writer;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Function;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.mh3d.base.Numbers;
import org.mh3d.base.Progress;
import org.mh3d.io.image.Hyperstack;
import org.mh3d.report.Html;

/**
 * One HTML page for a study. It goes to its file as it is made.
 *
 * @param visits by animal and day
 * @param failures a sentence for each row that is missing
 */
public record StudyReport(String title, List<Visit> visits, List<String> failures) {
  private static final String STYLE =
      """
      <style>
      figure { display: inline-block; margin: 0 8px 8px 0; vertical-align: top }
      figure img { margin: 0 }
      figcaption { font-size: 13px; color: #555 }
      h3 { margin: 1em 0 .3em }
      table { font-size: 13px }
      </style>
      """;

  /** Takes the way to open an image again. */
  public void writeTo(Path file, Function<Path, Hyperstack> open, Progress progress)
      throws IOException {
    // Unlike Files' writer, this one does not refuse half a surrogate pair in a name.
    try (Writer page =
        new BufferedWriter(
            new OutputStreamWriter(Files.newOutputStream(file), StandardCharsets.UTF_8))) {
      page.write(Html.HEAD.replace("mh3d-report-1", "mh3d-study-report-1") + STYLE);
      page.write(
          "<title>%s</title>\n</head>\n<body>\n<h1>%1$s</h1>\n"
              .formatted(escape("MH3D study: " + title)));
      page.write(paragraph("", headline()));
      for (String failure : failures) {
        page.write(paragraph("warning", failure));
      }
      if (!visits.isEmpty()) {
        List<GroupMean> means = GroupMean.of(visits);
        plots(page, means);
        page.write("<h2>Animals</h2>\n");
        page.write(paragraph("small", "Maximum projections, at one size and on one colour scale."));
        new Gallery(visits).writeTo(page, open, progress);
        page.write("<h2>Group means</h2>\n" + groups(means) + "<h2>Amounts</h2>\n");
        page.write(paragraph("small", "With 95% intervals."));
        for (Visit visit : visits) {
          page.write(amounts(visit));
        }
        methods(page);
      }
      page.write("</body>\n</html>\n");
    }
  }

  private String headline() {
    long warned = visits.stream().filter(visit -> !visit.image().warnings().isEmpty()).count();
    return "%s image(s) of %s animal(s), on %s day(s).%s"
        .formatted(
            visits.size(),
            visits.stream().map(visit -> visit.row().animal()).distinct().count(),
            days().length,
            warned > 0 ? " " + warned + " image(s) have warnings, which stand under Amounts." : "");
  }

  private double[] days() {
    return visits.stream().mapToDouble(visit -> visit.row().day()).distinct().sorted().toArray();
  }

  private void plots(Writer page, List<GroupMean> means) throws IOException {
    List<String> groups = visits.stream().map(visit -> visit.row().group()).distinct().toList();
    page.write("<h2>Iron over the days</h2>\n<p>");
    for (int i = 0; i < groups.size(); i++) {
      page.write(
          "<span style=\"color: %s\">●</span> %s &emsp;"
              .formatted(
                  DayPlot.colour(i), groups.get(i).isEmpty() ? "no group" : escape(groups.get(i))));
    }
    page.write("</p>\n");
    page.write(
        paragraph(
            "small",
            "Thick: the group's mean ± SD. Thin: each animal, with its 95% interval."
                + (hasSeries() ? " Of a time series, the first frame is plotted." : "")));
    Map<String, List<GroupMean>> regions =
        means.stream()
            .filter(mean -> mean.frame() == 0)
            .collect(
                Collectors.groupingBy(GroupMean::region, LinkedHashMap::new, Collectors.toList()));
    for (List<GroupMean> region : regions.values()) {
      page.write(new DayPlot(region, groups, days()).svg());
    }
  }

  private boolean hasSeries() {
    return visits.stream()
        .flatMap(visit -> visit.amounts().stream())
        .anyMatch(own -> own.frame() > 0);
  }

  private String groups(List<GroupMean> means) {
    boolean series = hasSeries();
    List<List<String>> rows = new ArrayList<>();
    for (GroupMean mean : means) {
      List<String> cells = new ArrayList<>(List.of(mean.group(), Numbers.brief(mean.day())));
      cells.add(mean.region() + (series ? ", frame " + (mean.frame() + 1) : ""));
      cells.add(Integer.toString(mean.iron().count()));
      for (GroupMean.Spread each :
          List.of(mean.iron(), mean.derived(0), mean.derived(1), mean.derived(2))) {
        cells.add(shown(each.mean()) + (Double.isNaN(each.sd()) ? "" : " ± " + shown(each.sd())));
      }
      rows.add(cells);
    }
    return table(
        List.of("Group", "Day", "Region", "n", "µg, mean ± SD", "µg/ml", "% of dose", "Cells"),
        rows);
  }

  private static String amounts(Visit visit) {
    boolean series = visit.amounts().stream().anyMatch(amount -> amount.frame() > 0);
    List<List<String>> rows = new ArrayList<>();
    for (Amount amount : visit.amounts()) {
      List<String> cells = new ArrayList<>();
      cells.add(amount.region() + (series ? ", frame " + (amount.frame() + 1) : ""));
      cells.add(withInterval(amount, 1));
      for (double factor : OrganTable.factors(visit.row(), amount)) {
        cells.add(withInterval(amount, factor));
      }
      cells.add(amount.note());
      rows.add(cells);
    }
    List<String> facts = new ArrayList<>(visit.image().facts().cells());
    facts.add(String.valueOf(visit.image().file().getFileName()));
    facts.removeIf(String::isEmpty);
    return "<h3>%s, day %s</h3>\n"
            .formatted(escape(visit.row().animal()), Numbers.brief(visit.row().day()))
        + paragraph("small", String.join(" · ", facts))
        + visit.image().warnings().stream()
            .map(warning -> paragraph("warning", "Warning: " + warning))
            .collect(Collectors.joining())
        + table(List.of("Region", "µg", "µg/ml", "% of dose", "Cells", "Note"), rows);
  }

  private static String withInterval(Amount amount, double factor) {
    double high = factor * amount.highUg();
    return shown(factor * amount.ironUg())
        + (Double.isNaN(high)
            ? ""
            : " (" + shown(factor * amount.lowUg()) + " to " + shown(high) + ")");
  }

  private static String shown(double value) {
    // Cells come in millions, whose digits are hard to count.
    String digits = Double.isNaN(value) ? "" : Numbers.brief(value);
    return digits.matches("\\d{5,}") ? digits.replaceAll("\\B(?=(\\d{3})+$)", "\u202f") : digits;
  }

  /** Without the columns that are empty. */
  private static String table(List<String> headings, List<List<String>> rows) {
    List<Integer> used =
        IntStream.range(0, headings.size())
            .filter(column -> rows.stream().anyMatch(row -> !row.get(column).isEmpty()))
            .boxed()
            .toList();
    return Html.table(
        used.stream().map(headings::get).toList(),
        rows.stream()
            .map(row -> Html.row(Html.escaped(used.stream().map(row::get).toList())))
            .toList());
  }

  private void methods(Writer page) throws IOException {
    Map<String, List<String>> names = new LinkedHashMap<>();
    for (Visit visit : visits) {
      names
          .computeIfAbsent(visit.image().methods(), any -> new ArrayList<>())
          .add(visit.row().animal() + " on day " + Numbers.brief(visit.row().day()));
    }
    page.write("<h2>Methods</h2>\n");
    for (Map.Entry<String, List<String>> each : names.entrySet()) {
      if (names.size() > 1) {
        page.write(paragraph("small", "For " + String.join(", ", each.getValue()) + ":"));
      }
      page.write(paragraph("", each.getKey()));
    }
  }
}
