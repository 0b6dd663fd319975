package org.mh3d.report;

import ij.gui.Plot;
import java.awt.Color;
import java.awt.Font;
import java.util.ArrayList;
import java.util.List;
import org.mh3d.io.figure.Charts;
import org.mh3d.measure.Interval;

/** Each source's iron from frame to frame, with its interval as a bar. */
public final class SeriesPlot {
  /** More curves than this could not be told apart. */
  private static final int MOST_CURVES = 12;

  private static final double HEADROOM = 1.08;
  private static final double CAP_FRAMES = 0.05;

  private SeriesPlot() {}

  public static Plot of(Findings findings) {
    int curves = Math.min(MOST_CURVES, findings.regions().size());
    Plot plot =
        new Plot(
            findings.image().title() + "-series",
            "Frame"
                + (curves < findings.regions().size() ? " (the first " + curves + " sources)" : ""),
            "Iron (" + findings.image().unit() + ")",
            Plot.X_NUMBERS | Plot.Y_NUMBERS | Plot.X_TICKS | Plot.Y_TICKS);
    plot.setFrameSize(560, 260);
    plot.setFont(new Font(Font.SANS_SERIF, Font.PLAIN, 12));
    List<String> names = new ArrayList<>();
    double highest = 0;
    for (int region = 0; region < curves; region++) {
      int own = region;
      List<Source> series =
          findings.sources().stream().filter(each -> each.region() == own).toList();
      Color colour = Charts.colour(region);
      plot.setColor(colour, colour);
      plot.setLineWidth(region < Charts.COLOUR_COUNT ? 2 : 1);
      plot.add(
          "connected circle",
          series.stream().mapToDouble(source -> source.frame() + 1).toArray(),
          series.stream().mapToDouble(source -> source.measurement().iron()).toArray());
      plot.setLineWidth(1);
      for (Source source : series) {
        source.interval().ifPresent(interval -> drawBar(plot, source.frame() + 1, interval));
        highest =
            Math.max(
                highest, source.interval().map(Interval::high).orElse(source.measurement().iron()));
      }
      // A legend's entries are parted by line breaks and tabs.
      names.add(findings.regions().get(region).name().replaceAll("\\s|__", " "));
    }
    plot.setLimits(0.5, findings.image().frames() + 0.5, 0, highest > 0 ? HEADROOM * highest : 1);
    plot.setColor(Color.BLACK);
    plot.setLegend(String.join("\n", names), Plot.AUTO_POSITION | Plot.LEGEND_TRANSPARENT);
    return plot;
  }

  private static void drawBar(Plot plot, double x, Interval interval) {
    plot.drawLine(x, interval.low(), x, interval.high());
    for (double end : new double[] {interval.low(), interval.high()}) {
      plot.drawLine(x - CAP_FRAMES, end, x + CAP_FRAMES, end);
    }
  }
}
