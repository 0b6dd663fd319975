package org.mh3d.report;

import ij.gui.Plot;
import java.awt.Color;
import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import org.mh3d.base.Axis;
import org.mh3d.base.GridAxis;
import org.mh3d.base.Panel;
import org.mh3d.base.Vec3;
import org.mh3d.io.figure.Charts;
import org.mh3d.vendor.ScannerBlur;
import org.mh3d.vendor.Standard;

/** The plots and the page of a dilution series. */
public record StandardReport(Standard standard, List<String> warnings) {
  /** The blur is drawn out to so many widths. */
  private static final int WIDTHS = 5;

  private static final int POINTS = 100;

  /** The standards and their line. Those that are left out are crosses. */
  public Plot line() {
    double[] ends = {
      0, standard.samples().stream().mapToDouble(Standard.Sample::ironUg).max().orElseThrow()
    };
    double[] heights = Arrays.stream(ends).map(standard.line()::signalOf).toArray();
    Plot plot =
        Charts.plot(
            new Panel.Chart(
                "MH3D Standards",
                Panel.Scale.linear("Iron (µg)"),
                Panel.Scale.linear("Signal"),
                List.of(new Panel.Curve("", ends, heights, true))));
    plot.setLineWidth(2);
    for (Standard.Sample sample : standard.samples()) {
      Color colour = Charts.colour(sample.used() ? 0 : 1);
      plot.setColor(colour, colour);
      plot.add(
          sample.used() ? "circle" : "x",
          new double[] {sample.ironUg()},
          new double[] {sample.signal()});
    }
    double top =
        standard.samples().stream()
            .mapToDouble(Standard.Sample::signal)
            .reduce(heights[1], Math::max);
    plot.setLimits(-0.05 * ends[1], 1.05 * ends[1], -0.05 * top, 1.05 * top);
    return plot;
  }

  private Plot blur() {
    ScannerBlur blur = standard.blur();
    double reach =
        WIDTHS * blur.axes().stream().mapToDouble(blur.fwhmMm()::get).max().orElseThrow();
    double[] mm = new GridAxis(0, reach / POINTS, POINTS + 1).positions();
    List<Panel.Curve> curves = new ArrayList<>();
    for (Axis along : blur.axes()) {
      curves.add(
          new Panel.Curve(
              "along " + along,
              mm,
              Arrays.stream(mm)
                  .map(at -> blur.at(Vec3.of(axis -> axis == along ? at : 0)))
                  .map(share -> share > 1e-4 ? share : Double.NaN)
                  .toArray()));
    }
    return Charts.plot(
        new Panel.Chart(
            "Blur",
            Panel.Scale.linear("Distance (mm)"),
            Panel.Scale.log("Share of the peak"),
            curves));
  }

  /** Takes the cells of {@link StandardWords#rows} as text. */
  public void writeTo(Path file, List<List<String>> cells) throws IOException {
    StringBuilder page = new StringBuilder();
    warnings.forEach(warning -> page.append(Html.paragraph("warning", "Warning: " + warning)));
    new StandardWords(standard).lines().forEach(line -> page.append(Html.paragraph("", line)));
    page.append(Html.picture(line().getProcessor().getBufferedImage(), "Signal against iron"))
        .append(
            Html.table(
                StandardWords.COLUMNS, cells.stream().map(Html::escaped).map(Html::row).toList()))
        .append(Html.picture(blur().getProcessor().getBufferedImage(), "The blur's profile"));
    Html.write(file, "MH3D standards", "<h1>MH3D standards</h1>\n" + page);
  }
}
