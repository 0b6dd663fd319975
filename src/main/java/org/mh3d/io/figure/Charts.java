package org.mh3d.io.figure;

import ij.gui.Plot;
import java.awt.Color;
import java.awt.Font;
import java.util.Arrays;
import java.util.DoubleSummaryStatistics;
import java.util.function.Function;
import java.util.stream.Collectors;
import java.util.stream.DoubleStream;
import org.mh3d.base.Panel;

/** Charts as ImageJ's plots. */
public final class Charts {
  /** Okabe and Ito's colours, which stay apart for colour-blind readers. */
  private static final int[] COLOURS = {0x0072b2, 0xd55e00, 0x009e73, 0xcc79a7, 0xe69f00, 0x56b4e9};

  public static final int COLOUR_COUNT = COLOURS.length;

  private static final int MOST_MARKED_POINTS = 25;
  private static final int FRAME_WIDTH = 280;
  private static final int FRAME_HEIGHT = 200;
  private static final double MARGIN = 0.05;

  private Charts() {}

  /** The colour of a curve, counted from 0. */
  public static Color colour(int curve) {
    return new Color(COLOURS[curve % COLOUR_COUNT]);
  }

  public static Plot plot(Panel.Chart chart) {
    Plot plot =
        new Plot(
            chart.title(),
            chart.x().label(),
            chart.y().label(),
            Plot.X_NUMBERS
                | Plot.Y_NUMBERS
                | Plot.X_TICKS
                | Plot.Y_TICKS
                | Plot.X_LOG_TICKS
                | Plot.Y_LOG_TICKS
                | (chart.x().logarithmic() ? Plot.X_LOG_NUMBERS : 0)
                | (chart.y().logarithmic() ? Plot.Y_LOG_NUMBERS : 0));
    plot.setFrameSize(FRAME_WIDTH, FRAME_HEIGHT);
    plot.setFont(new Font(Font.SANS_SERIF, Font.PLAIN, 11));
    int next = 0;
    for (Panel.Curve curve : chart.curves()) {
      Color colour = curve.reference() ? Color.GRAY : colour(next++);
      plot.setColor(colour, colour);
      plot.setLineWidth(curve.reference() ? 1 : 2);
      plot.add(
          curve.reference() || curve.x().length > MOST_MARKED_POINTS ? "line" : "connected circle",
          shown(curve.x(), chart.x()),
          shown(curve.y(), chart.y()));
    }
    double[] x = limits(chart, Panel.Curve::x, chart.x());
    double[] y = limits(chart, Panel.Curve::y, chart.y());
    plot.setLimits(x[0], x[1], y[0], y[1]);
    plot.setColor(Color.BLACK);
    plot.setLineWidth(1);
    if (chart.curves().stream().anyMatch(curve -> !curve.label().isEmpty())) {
      plot.setLegend(
          chart.curves().stream().map(Panel.Curve::label).collect(Collectors.joining("\n")),
          Plot.AUTO_POSITION | Plot.LEGEND_TRANSPARENT);
    }
    return plot;
  }

  private static double[] shown(double[] values, Panel.Scale scale) {
    return Arrays.stream(values)
        .map(
            value ->
                Double.isFinite(value) && (value > 0 || !scale.logarithmic()) ? value : Double.NaN)
        .toArray();
  }

  private static double[] limits(
      Panel.Chart chart, Function<Panel.Curve, double[]> values, Panel.Scale scale) {
    DoubleSummaryStatistics all =
        chart.curves().stream()
            .flatMapToDouble(curve -> Arrays.stream(shown(values.apply(curve), scale)))
            .filter(Double::isFinite)
            .map(value -> scale.logarithmic() ? Math.log(value) : value)
            .summaryStatistics();
    double low = all.getCount() > 0 ? all.getMin() : 0;
    double high = all.getCount() > 0 ? all.getMax() : 0;
    double margin = high > low ? MARGIN * (high - low) : 1;
    return DoubleStream.of(low - margin, high + margin)
        .map(value -> scale.logarithmic() ? Math.exp(value) : value)
        .toArray();
  }
}
