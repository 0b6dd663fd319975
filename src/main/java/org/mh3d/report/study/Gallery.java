package org.mh3d.report.study;

import static org.mh3d.report.Html.escape;

import java.awt.image.BufferedImage;
import java.io.IOException;
import java.io.Writer;
import java.math.BigDecimal;
import java.math.MathContext;
import java.nio.file.Path;
import java.util.Collections;
import java.util.Comparator;
import java.util.List;
import java.util.function.Function;
import org.mh3d.base.ColourScale;
import org.mh3d.base.GridAxis;
import org.mh3d.base.Numbers;
import org.mh3d.base.Progress;
import org.mh3d.io.image.Hyperstack;
import org.mh3d.io.image.Look;
import org.mh3d.io.image.Projection;
import org.mh3d.report.Html;

/** A projection of each animal on each day, all at one size and on one colour scale. */
final class Gallery {
  private static final int LONGEST_PIXELS = 220;
  private static final int BAR_PIXELS = 256;
  private static final int TICKS = 4;

  /** Images whose own ranges are within this factor all show on a linear scale. */
  private static final double LINEAR_SPAN = 4;

  private static final double LARGEST_BEND = 1e4;

  private final List<Visit> visits;
  private final ColourScale scale;
  private final double pixelsPerMm;
  private final byte[] colours = Look.AMOUNT.colourTable();

  /** Takes at least one visit. */
  Gallery(List<Visit> visits) {
    this.visits = visits;
    // An empty animal's noise must not set the scale.
    List<Visit> telling =
        visits.stream().anyMatch(Visit::holdsIron)
            ? visits.stream().filter(Visit::holdsIron).toList()
            : visits;
    scale = common(telling.stream().map(visit -> visit.image().colours()).toList());
    pixelsPerMm =
        LONGEST_PIXELS
            / visits.stream().mapToDouble(visit -> visit.image().longestMm()).max().orElseThrow();
  }

  /** Up to the highest top, and bent so that the faintest image still shows. */
  private static ColourScale common(List<ColourScale> all) {
    double top = all.stream().mapToDouble(ColourScale::top).max().orElseThrow();
    double span =
        all.stream().mapToDouble(own -> (1 + own.bend()) * top / own.top()).max().orElseThrow();
    return new ColourScale(
        top,
        span > LINEAR_SPAN ? Math.min(span, LARGEST_BEND) : 0,
        all.stream().mapToDouble(ColourScale::peak).max().orElseThrow());
  }

  /** Opens one image at a time, and keeps neither it nor its picture. */
  void writeTo(Writer page, Function<Path, Hyperstack> open, Progress progress) throws IOException {
    page.write(legend());
    String animal = "";
    for (int i = 0; i < visits.size(); i++) {
      progress.report("Drawing the report", i / (double) visits.size());
      Visit visit = visits.get(i);
      if (!visit.row().animal().equals(animal)) {
        animal = visit.row().animal();
        String group = visit.row().group();
        page.write("<h3>" + escape(animal + (group.isEmpty() ? "" : ", " + group)) + "</h3>\n");
      }
      page.write(figure(visit, open.apply(visit.image().file())));
    }
  }

  private String figure(Visit visit, Hyperstack image) {
    Projection view =
        Collections.max(
            Projection.allOf(image),
            Comparator.comparingDouble(each -> lengthMm(each.columns()) * lengthMm(each.rows())));
    int width = view.columns().size();
    int height = view.rows().size();
    int across = pixels(lengthMm(view.columns()));
    int down = pixels(lengthMm(view.rows()));
    // A pixel takes the largest of its voxels, so that no point drops out.
    BufferedImage picture = new BufferedImage(across, down, BufferedImage.TYPE_INT_RGB);
    for (int y = 0; y < down; y++) {
      for (int x = 0; x < across; x++) {
        float largest = 0;
        for (int row = y * height / down; row <= last(y, height, down); row++) {
          for (int column = x * width / across; column <= last(x, width, across); column++) {
            largest = Math.max(largest, view.values()[row * width + column]);
          }
        }
        picture.setRGB(x, y, colour(scale.level(largest / image.grid().voxelMm3())));
      }
    }
    String day = "day " + Numbers.brief(visit.row().day());
    return "<figure>%s<figcaption>%s, along %s</figcaption></figure>\n"
        .formatted(Html.picture(picture, visit.row().animal() + ", " + day), day, view.along());
  }

  private static int last(int pixel, int voxels, int pixels) {
    return Math.max(pixel * voxels / pixels, (pixel + 1) * voxels / pixels - 1);
  }

  private String legend() {
    StringBuilder svg =
        new StringBuilder(
            "<svg role=\"img\" aria-label=\"Colour bar and scale bar\" width=\"620\" height=\"40\" font-size=\"12\"><g transform=\"translate(10)\">");
    for (int x = 0; x < BAR_PIXELS; x += 2) {
      svg.append(
          "<rect x=\"%s\" width=\"3\" height=\"14\" fill=\"#%06x\"/>"
              .formatted(x, colour(x / (BAR_PIXELS - 2.0))));
    }
    for (int tick = 0; tick <= TICKS; tick++) {
      double value = scale.value(tick / (double) TICKS);
      svg.append(
          "<path d=\"M%s 14v4\" stroke=\"#555\"/><text x=\"%1$s\" y=\"31\" text-anchor=\"middle\">%s</text>"
              .formatted(
                  tick * BAR_PIXELS / TICKS,
                  (tick == TICKS && scale.peak() > 1.001 * value ? "≥ " : "")
                      + Numbers.brief(
                          BigDecimal.valueOf(OrganTable.MM3_PER_ML * value)
                              .round(new MathContext(2))
                              .doubleValue())));
    }
    double barMm = Math.pow(10, Math.floor(Math.log10(LONGEST_PIXELS / 2.0 / pixelsPerMm)));
    return svg
        + "<text x=\"%s\" y=\"12\">µg/ml%s</text>"
            .formatted(BAR_PIXELS + 10, scale.isLinear() ? "" : ", log")
        + "<rect x=\"400\" y=\"6\" width=\"%s\" height=\"4\"/><text x=\"400\" y=\"31\">%s mm</text></g></svg>\n"
            .formatted(pixels(barMm), Numbers.brief(barMm));
  }

  private int colour(double level) {
    int index = (int) Math.round(255 * level);
    return (colours[index] & 0xff) << 16
        | (colours[256 + index] & 0xff) << 8
        | (colours[512 + index] & 0xff);
  }

  private static double lengthMm(GridAxis axis) {
    return axis.size() * axis.stepMm();
  }

  private int pixels(double mm) {
    return Math.max(1, (int) Math.round(mm * pixelsPerMm));
  }
}
