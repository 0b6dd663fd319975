package org.mh3d.report;

import static org.assertj.core.api.Assertions.assertThat;

import ij.gui.Plot;
import java.awt.Point;
import java.awt.Rectangle;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Optional;
import java.util.OptionalDouble;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.mh3d.base.Axis;
import org.mh3d.base.ColourScale;
import org.mh3d.base.Grid;
import org.mh3d.base.GridAxis;
import org.mh3d.base.Volume;
import org.mh3d.io.image.Hyperstack;
import org.mh3d.io.image.ImageRecord;
import org.mh3d.io.image.ProjectionFigure;
import org.mh3d.measure.Interval;
import org.mh3d.physics.simulation.Phantom;

class ReportTest {
  private static final String MARKUP = "<script>alert(\"a & b\")</script>";
  private static final Volume TWO =
      Phantom.point(-10, 4, 3, 200)
          .plus(Phantom.point(8, -6, -4, 0.5))
          .render(Grid.of(axis -> GridAxis.centred(0, axis == Axis.Z ? 1 : 2, 21)));
  private static final Hyperstack IMAGE =
      Hyperstack.of(
          "two",
          TWO,
          Hyperstack.MICROGRAMS,
          ImageRecord.of("iron")
              .with("misfit", 0.025)
              .with("harmonics", "2,3")
              .with("calibration_ug", 1000)
              .with("scan", MARKUP)
              .with("warnings", "Much iron lies outside " + MARKUP + ".")
              .with(Findings.CORRECTIONS_KEY, "The drive is 7% stronger at source 2; corrected.")
              .with(Findings.DETECTION_LIMIT_KEY, 0.301));

  /** The first source of each frame is known to 5%, and the second may be nothing. */
  private static Findings withIntervals(Hyperstack image, boolean drawn) {
    Findings found = Findings.of(image);
    return new Findings(
        found.checked(),
        found.regions(),
        drawn,
        found.sources().stream()
            .map(
                source -> {
                  double iron = source.measurement().iron();
                  return new Source(
                      source.region(),
                      source.frame(),
                      source.measurement(),
                      Optional.of(
                          source.region() == 0
                              ? new Interval(0.9527 * iron, 1.0521 * iron)
                              : new Interval(0, 0.891)),
                      source.region() == 0 ? OptionalDouble.of(1.84) : OptionalDouble.empty(),
                      0.5,
                      List.of());
                })
            .toList());
  }

  @Test
  void intervalsAreRoundedOutwardsAndALowEndOfZeroIsDoubt() {
    Wording found = new Wording(withIntervals(IMAGE, false));
    assertThat(found.rows())
        .containsExactly(
            List.of("1", "200 µg", "190 to 211 µg", "1.8", "-10.0", "4.0", "3.0"),
            List.of("2", "0.5 µg, doubtful", "0 to 0.891 µg", "", "8.0", "-6.0", "-4.0"));
    assertThat(found.headline()).startsWith("2 sources.").endsWith("Detection limit: 0.31 µg.");
    assertThat(found.doubts()).containsExactly("source 2: 0.5 µg, doubtful");
    assertThat(new Wording(withIntervals(IMAGE, true)).doubts())
        .containsExactly("source 2: under 0.9 µg here");
    assertThat(
            new SourceTable().add("two", withIntervals(IMAGE, false)).rows().get(1).subList(12, 15))
        .isEqualTo(List.of(0.0, 0.891, Double.NaN));
  }

  @Test
  void whatIsUnknownHasNoColumn() {
    assertThat(new Wording(Findings.of(IMAGE)).headings())
        .containsExactly("No.", "Iron", "x (mm)", "y (mm)", "z (mm)");
  }

  @Test
  void eachOutlineLiesOnItsSourceInEachProjection() {
    SourceFigure figure = new SourceFigure(Findings.of(IMAGE), 210);
    int[][] voxels = {{5, 12, 13}, {14, 7, 6}};
    new ProjectionFigure(IMAGE, ColourScale.linear(1), 210)
        .panels()
        .forEach(
            (along, panel) ->
                IntStream.range(0, 2)
                    .forEach(
                        source ->
                            assertThat(figure.regionAt(pixel(panel, along, voxels[source])))
                                .contains(source)));
    assertThat(figure.regionAt(new Point(1, 1))).isEmpty();
  }

  private static Point pixel(Rectangle panel, Axis along, int[] voxel) {
    return new Point(
        panel.x + (int) ((voxel[along.others().get(0).index()] + 0.5) * panel.width / 21),
        panel.y + (int) ((voxel[along.others().get(1).index()] + 0.5) * panel.height / 21));
  }

  @Test
  void aSeriesIsPlottedWithItsIntervals() {
    Plot plot =
        SeriesPlot.of(
            withIntervals(
                IMAGE.withFrames(
                    List.of(
                        new Hyperstack.Layer("", TWO.values()),
                        new Hyperstack.Layer("", TWO.values().times(0.5)))),
                false));
    assertThat(plot.getDataObjectArrays(0)[1]).containsExactly(200, 100);
    ij.process.ImageProcessor picture = plot.getProcessor();
    int x = (int) Math.round(plot.scaleXtoPxl(1));
    assertThat(picture.get(x, (int) plot.scaleYtoPxl(208)) & 0xffffff).isNotEqualTo(0xffffff);
    assertThat(picture.get(x, (int) plot.scaleYtoPxl(218)) & 0xffffff).isEqualTo(0xffffff);
  }

  @Test
  void thePageStandsAloneAndKeepsUsersTextAsText(@TempDir Path folder) throws IOException {
    Path file = folder.resolve("report.html");
    new Report().add(MARKUP, withIntervals(IMAGE, false)).addFailure(MARKUP, MARKUP).writeTo(file);
    assertThat(Files.readString(file))
        .doesNotContain("<script", "http:", "https:")
        .doesNotContainPattern("src=\"(?!data:image/png;base64,)")
        .contains(
            "<h2>&lt;script&gt;alert(&quot;a &amp; b&quot;)&lt;/script&gt;</h2>",
            "<img ",
            "190 to 211 µg",
            "Warning: Much iron lies outside &lt;",
            "The drive is 7% stronger at source 2; corrected.",
            "from harmonics 2, 3",
            "a sample of 1000 µg");
  }
}
