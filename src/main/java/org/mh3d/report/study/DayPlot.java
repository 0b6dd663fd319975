package org.mh3d.report.study;

import static org.mh3d.report.Html.escape;

import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.stream.DoubleStream;
import org.mh3d.base.Numbers;
import org.mh3d.io.figure.Charts;

/** One region's iron over the days, as SVG: a thin line for each animal, and each group's mean. */
final class DayPlot {
  private static final int WIDTH = 316;
  private static final int HEIGHT = 240;
  private static final int LEFT = 58;
  private static final int RIGHT = WIDTH - 10;
  private static final int TOP = 28;
  private static final int BOTTOM = HEIGHT - 40;

  /** Room beside the first and the last day, and between the groups' bars. */
  private static final int INSET = 14;

  private static final int DODGE = 4;
  private static final int LABELS_APART = 24;

  private final List<GroupMean> means;
  private final List<String> groups;
  private final double[] days;
  private final double stepUg;
  private final int steps;
  private final StringBuilder svg = new StringBuilder();

  /**
   * Takes the means of one region.
   *
   * @param groups all of the study, for their colours
   * @param days all of the study, ascending
   */
  DayPlot(List<GroupMean> means, List<String> groups, double[] days) {
    this.means = means;
    this.groups = groups;
    this.days = days;
    double highest =
        means.stream()
            .flatMapToDouble(
                mean ->
                    DoubleStream.concat(
                        DoubleStream.of(mean.iron().mean() + mean.iron().sd()),
                        mean.entries().stream()
                            .map(GroupMean.Entry::amount)
                            .flatMapToDouble(own -> DoubleStream.of(own.ironUg(), own.highUg()))))
            .filter(value -> value > 0 && Double.isFinite(value))
            .max()
            .orElse(1);
    double decade = Math.pow(10, Math.floor(Math.log10(highest)));
    stepUg = decade * (highest > 5 * decade ? 2 : highest > 2 * decade ? 1 : 0.5);
    steps = (int) Math.ceil(highest / stepUg);
  }

  static String colour(int group) {
    return "#%06x".formatted(Charts.colour(group).getRGB() & 0xffffff);
  }

  String svg() {
    String region = escape(means.get(0).region());
    add(
        "<svg role=\"img\" aria-label=\"%s over the days\" width=\"%s\" height=\"%s\" font-size=\"12\">",
        region, WIDTH, HEIGHT);
    add("<text x=\"%s\" y=\"16\" font-weight=\"bold\" font-size=\"14\">%s</text>", LEFT, region);
    axes();
    for (int group = 0; group < groups.size(); group++) {
      String name = groups.get(group);
      group(means.stream().filter(mean -> mean.group().equals(name)).toList(), group);
    }
    return svg.append("</svg>\n").toString();
  }

  private void axes() {
    for (int step = 0; step <= steps; step++) {
      double y = y(step * stepUg);
      add(
          "<path d=\"M%s %.1fH%s\" stroke=\"%s\"/>",
          LEFT, y, RIGHT, step == 0 ? "#555" : "#e4e4e4");
      label(LEFT - 5, y + 4, "end", Numbers.brief(step * stepUg));
    }
    double last = Double.NEGATIVE_INFINITY;
    for (double day : days) {
      add("<path d=\"M%.1f %sv4\" stroke=\"#555\"/>", x(day), BOTTOM);
      if (x(day) - last >= LABELS_APART) {
        last = x(day);
        label(last, BOTTOM + 17, "middle", Numbers.brief(day));
      }
    }
    label((LEFT + RIGHT) / 2.0, HEIGHT - 6, "middle", "Day");
    add(
        "<text transform=\"translate(12 %s) rotate(-90)\" text-anchor=\"middle\">Iron (µg)</text>",
        (TOP + BOTTOM) / 2);
  }

  private void group(List<GroupMean> own, int group) {
    double aside = DODGE * (group - (groups.size() - 1) / 2.0);
    add(
        "<g stroke=\"%s\" fill=\"%1$s\" transform=\"translate(%.1f)\"><g opacity=\".45\">",
        colour(group), Math.max(-INSET, Math.min(INSET, aside)));
    Map<String, List<String>> animals = new LinkedHashMap<>();
    for (GroupMean mean : own) {
      for (GroupMean.Entry entry : mean.entries()) {
        Amount amount = entry.amount();
        String animal = entry.visit().row().animal();
        animals
            .computeIfAbsent(animal, any -> new ArrayList<>())
            .add(at(mean.day(), amount.ironUg()));
        mark(mean.day(), amount.ironUg(), 2, animal);
        bar(mean.day(), amount.lowUg(), amount.highUg());
      }
    }
    animals.values().forEach(this::line);
    add("</g><g stroke-width=\"2\">");
    line(own.stream().map(mean -> at(mean.day(), mean.iron().mean())).toList());
    for (GroupMean mean : own) {
      GroupMean.Spread iron = mean.iron();
      mark(mean.day(), iron.mean(), 3, "mean of " + iron.count());
      bar(mean.day(), iron.mean() - iron.sd(), iron.mean() + iron.sd());
    }
    add("</g></g>");
  }

  private void mark(double day, double ug, int radius, String name) {
    add(
        "<circle cx=\"%.1f\" cy=\"%.1f\" r=\"%s\"><title>%s: %s µg</title></circle>",
        x(day), y(ug), radius, escape(name), Numbers.brief(ug));
  }

  private void bar(double day, double lowUg, double highUg) {
    if (Double.isFinite(highUg - lowUg)) {
      add("<path d=\"M%sm-3 0h6m-3 0L%sm-3 0h6\" fill=\"none\"/>", at(day, lowUg), at(day, highUg));
    }
  }

  private void line(List<String> points) {
    add("<polyline points=\"%s\" fill=\"none\"/>", String.join(" ", points));
  }

  private void label(double x, double y, String anchor, String text) {
    add("<text x=\"%.1f\" y=\"%.1f\" text-anchor=\"%s\">%s</text>", x, y, anchor, text);
  }

  private String at(double day, double ug) {
    return String.format(Locale.ROOT, "%.1f,%.1f", x(day), y(ug));
  }

  private double x(double day) {
    double span = days[days.length - 1] - days[0];
    return LEFT + INSET + (RIGHT - LEFT - 2 * INSET) * (span > 0 ? (day - days[0]) / span : 0.5);
  }

  private double y(double ug) {
    return BOTTOM - (BOTTOM - TOP) * Math.max(0, ug) / (steps * stepUg);
  }

  @SuppressWarnings("AnnotateFormatMethod") // Error Prone's annotations are no dependency.
  private void add(String format, Object... values) {
    svg.append(String.format(Locale.ROOT, format, values));
  }
}
