package org.mh3d.io.figure;

import java.awt.Color;
import java.awt.geom.Line2D;
import java.awt.geom.Point2D;
import java.awt.geom.Rectangle2D;
import java.awt.image.BufferedImage;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import org.mh3d.base.Axis;
import org.mh3d.base.BadInputException;
import org.mh3d.base.Numbers;
import org.mh3d.base.Progress;
import org.mh3d.base.Vec3;
import org.mh3d.io.figure.Drawing.Anchor;
import org.mh3d.io.image.ColourBar;

/** Lays scenes out in a grid, each in the same views, at one scale and with one colour bar. */
public final class PaperFigure {
  private static final double TALLEST = 230 * Drawing.POINTS_PER_MM;
  private static final double LINE = 1.3 * Drawing.TEXT_POINTS;
  private static final double MARGIN = 3;
  private static final double GAP = 4;
  private static final double VIEW_GAP = 1.5;
  private static final double BAR_WIDTH = 8;
  private static final double TICK = 2.5;
  private static final double SHORTEST_BAR = 85;
  private static final double LONGEST_BAR = 190;
  private static final double ARROW = 11;

  /** The side of the square below the panels in which a view names its axes. */
  private static final double KEY = 30;

  private static final double NARROWEST_CELL = 30;
  private static final double THIN = 0.5;
  private static final Color EDGES = new Color(0x70707a);

  /**
   * The room in print.
   *
   * @param columns scenes side by side
   * @param axes from the subject's axes to those that the arrows name, as a sign for each
   */
  public record Page(double widthMm, int dpi, int columns, Vec3 axes) {}

  private final List<Scene> scenes;
  private final List<Viewpoint> views;
  private final Legend legend;
  private final Page page;
  private final List<Rectangle2D> windows = new ArrayList<>();
  private final List<Drawing.Mark> marks = new ArrayList<>();

  private PaperFigure(List<Scene> scenes, List<Viewpoint> views, Legend legend, Page page) {
    this.scenes = scenes;
    this.views = views;
    this.legend = legend;
    this.page = page;
    List<Vec3> corners = scenes.stream().flatMap(scene -> scene.corners().stream()).toList();
    List<Rectangle2D> least = views.stream().map(view -> view.window(corners)).toList();
    double height = least.stream().mapToDouble(Rectangle2D::getHeight).max().orElseThrow();
    // A turned box gets room around it, or its corners would touch the frame.
    double room = views.get(0).isTurned() ? 0.03 * height : 0;
    for (Rectangle2D window : least) {
      windows.add(
          new Rectangle2D.Double(
              window.getX() - room,
              window.getCenterY() - height / 2 - room,
              window.getWidth() + 2 * room,
              height + 2 * room));
    }
  }

  public static Drawing layOut(
      List<Scene> scenes, List<Viewpoint> views, Legend legend, Page page, Progress progress) {
    try {
      return new PaperFigure(scenes, views, legend, page).layOut(progress);
    } catch (InternalError | UnsatisfiedLinkError e) {
      throw new BadInputException(
          "This Java has no fonts to draw a figure with. Install fontconfig and a font, such as DejaVu.",
          e);
    }
  }

  private Drawing layOut(Progress progress) {
    int columns = page.columns();
    int rows = (scenes.size() + columns - 1) / columns;
    ColourBar bar = new ColourBar(legend.low(), legend.scale(), legend.unit(), legend::colour);
    double labels =
        bar.ticks(0).stream().mapToDouble(tick -> Drawing.widthOf(tick.label())).max().orElse(0);
    double side = 2 * GAP + BAR_WIDTH + 2 * TICK + labels + LINE;
    double between = (views.size() - 1) * VIEW_GAP;
    double widest =
        (page.widthMm() * Drawing.POINTS_PER_MM - 2 * MARGIN - side + GAP) / columns - GAP;
    double cellMm = windows.stream().mapToDouble(Rectangle2D::getWidth).sum();
    double heightMm = windows.get(0).getHeight();
    double foot = views.get(0).caption().isEmpty() ? 0 : LINE;
    double zoom = (widest - between) / cellMm;
    double head = 0;
    // Titles that wrap leave less room, and narrower panels make them wrap further.
    for (double before = -1; head > before; ) {
      double tallest = (TALLEST - 2 * MARGIN - LINE / 2 - KEY) / rows - GAP - head - foot;
      zoom = Math.min(zoom, tallest / heightMm);
      double width = zoom * cellMm + between;
      if (width < NARROWEST_CELL * views.size()) {
        throw new BadInputException(
            "%s panels in %s column(s) are too small to see on a page %s mm wide. Change columns or width, or give fewer images, frames or axes."
                .formatted(scenes.size() * views.size(), columns, Numbers.brief(page.widthMm())));
      }
      before = head;
      head = LINE * scenes.stream().mapToInt(s -> wrap(s.title(), width).size()).max().orElse(0);
    }
    double cellWidth = zoom * cellMm + between;
    double pitch = head + zoom * heightMm + foot + GAP;
    double top = MARGIN + Math.max(head, LINE / 2);
    List<Point2D> places = new ArrayList<>();
    for (int i = 0; i < scenes.size(); i++) {
      int row = i / columns;
      Point2D place =
          new Point2D.Double(MARGIN + i % columns * (cellWidth + GAP), top + row * pitch);
      places.add(place);
      List<String> lines = wrap(scenes.get(i).title(), cellWidth);
      for (int line = 0; line < lines.size(); line++) {
        double baseline = place.getY() - 3 - (lines.size() - 1 - line) * LINE;
        text(lines.get(line), place.getX() + cellWidth / 2, baseline, Anchor.MIDDLE, Color.BLACK);
      }
    }
    panels(places, zoom, progress);
    double right = MARGIN + columns * (cellWidth + GAP) - GAP;
    double bottom = top + rows * pitch - head - GAP;
    double length = Math.max(SHORTEST_BAR, Math.min(LONGEST_BAR, bottom - foot - top));
    colourBar(bar, new Rectangle2D.Double(right + 2 * GAP, top, BAR_WIDTH, length), right + side);
    key(bottom, right + side, zoom);
    return new Drawing(
        right + side + MARGIN,
        Math.max(bottom + KEY, top + length + LINE / 2) + MARGIN,
        List.copyOf(marks));
  }

  private void panels(List<Point2D> places, double zoom, Progress progress) {
    double offset = 0;
    for (int v = 0; v < views.size(); v++) {
      Viewpoint view = views.get(v);
      Rectangle2D window = windows.get(v);
      int width = (int) Math.ceil(window.getWidth() * zoom * page.dpi() / 72);
      int height = (int) Math.ceil(window.getHeight() * zoom * page.dpi() / 72);
      Optional<Backdrop> painted = Optional.empty();
      int[] behind = new int[0];
      for (int i = 0; i < scenes.size(); i++) {
        progress.report("Drawing", (v + (double) i / scenes.size()) / views.size());
        Scene scene = scenes.get(i);
        if (scene.backdrop().isPresent() && !scene.backdrop().equals(painted)) {
          painted = scene.backdrop();
          behind = scene.backdrop().get().paint(view, window, width, height);
        }
        Rectangle2D box =
            new Rectangle2D.Double(
                places.get(i).getX() + offset,
                places.get(i).getY(),
                zoom * window.getWidth(),
                zoom * window.getHeight());
        marks.add(
            new Drawing.Picture(box, scene.paint(view, window, width, height, behind, legend)));
        if (view.isTurned()) {
          edges(scene.corners(), view, window, box);
        }
        if (!view.caption().isEmpty()) {
          text(
              view.caption(),
              box.getCenterX(),
              box.getMaxY() + LINE - 2,
              Anchor.MIDDLE,
              Color.BLACK);
        }
      }
      offset += zoom * window.getWidth() + VIEW_GAP;
    }
  }

  /** The box around a turned scene, without the three near edges, which would cross the iron. */
  private void edges(List<Vec3> corners, Viewpoint view, Rectangle2D window, Rectangle2D box) {
    double zoom = box.getWidth() / window.getWidth();
    int nearest = 0;
    for (int i = 1; i < corners.size(); i++) {
      nearest = corners.get(i).minus(corners.get(nearest)).dot(view.ahead()) < 0 ? i : nearest;
    }
    for (int from = 0; from < corners.size(); from++) {
      for (int bit = 1; bit < corners.size(); bit *= 2) {
        int to = from | bit;
        if (to != from && from != nearest && to != nearest) {
          Point2D start = view.sees(corners.get(from));
          Point2D end = view.sees(corners.get(to));
          line(
              box.getX() + zoom * (start.getX() - window.getX()),
              box.getY() + zoom * (start.getY() - window.getY()),
              zoom * (end.getX() - start.getX()),
              zoom * (end.getY() - start.getY()),
              0.3,
              EDGES);
        }
      }
    }
  }

  /** Each view's axes and the scale bar. They stand below the panels, where they hide no iron. */
  private void key(double top, double right, double zoom) {
    double left = MARGIN;
    double free = MARGIN;
    for (int v = 0; v < views.size(); v++) {
      left = Math.max(left, free);
      arrows(views.get(v), left, top + KEY / 2 + 1);
      free = left + KEY;
      left += zoom * windows.get(v).getWidth() + VIEW_GAP;
    }
    double room = Math.max(ARROW, right - free - 2 * GAP - Drawing.widthOf("100 mm"));
    double most = Math.min(room, Math.min(2 * KEY, 0.6 * (left - MARGIN)));
    scaleBar(free + GAP, top + KEY / 2, most / zoom, zoom);
  }

  private void arrows(Viewpoint view, double left, double middle) {
    double reach = ARROW + 0.6 * Drawing.TEXT_POINTS;
    List<Vec3> tips =
        Axis.ALL.stream().map(axis -> Viewpoint.unit(axis).times(page.axes().get(axis))).toList();
    Rectangle2D room = view.window(tips);
    room.add(0, 0);
    double x = left + 3 - reach * room.getX();
    double y = middle - reach * room.getCenterY();
    for (Axis axis : Axis.ALL) {
      Point2D tip = view.sees(tips.get(axis.index()));
      double length = tip.distance(0, 0);
      if (length > 0.2) {
        line(x, y, ARROW * tip.getX(), ARROW * tip.getY(), 0.7, Color.BLACK);
        double far = ARROW + (reach - ARROW) / length;
        text(
            axis.toString(),
            x + far * tip.getX(),
            y + far * tip.getY() + 2,
            Anchor.MIDDLE,
            Color.BLACK);
      }
    }
  }

  private void colourBar(ColourBar bar, Rectangle2D box, double right) {
    BufferedImage colours = new BufferedImage(1, 256, BufferedImage.TYPE_INT_RGB);
    for (int row = 0; row < 256; row++) {
      colours.setRGB(0, row, legend.colour(legend.low() + legend.scale().value(1 - row / 255.0)));
    }
    marks.add(new Drawing.Picture(box, colours));
    line(box.getX(), box.getY(), 0, box.getHeight(), THIN, Color.BLACK);
    line(box.getMaxX(), box.getY(), 0, box.getHeight(), THIN, Color.BLACK);
    for (ColourBar.Tick tick : bar.ticks(1.2 * LINE / box.getHeight())) {
      double y = box.getMaxY() - tick.level() * box.getHeight();
      double from = tick.level() % 1 == 0 ? box.getX() : box.getMaxX();
      line(from, y, box.getMaxX() + TICK - from, 0, THIN, Color.BLACK);
      text(tick.label(), box.getMaxX() + 2 * TICK, y + 2.8, Anchor.START, Color.BLACK);
    }
    double middle = Math.max(box.getCenterY(), MARGIN + Drawing.widthOf(legend.caption()) / 2);
    marks.add(
        new Drawing.Text(legend.caption(), right - 2, middle, Anchor.MIDDLE, Color.BLACK, true));
  }

  private void scaleBar(double x, double y, double mostMm, double zoom) {
    double decade = Math.pow(10, Math.floor(Math.log10(mostMm)));
    double mm = decade * (mostMm >= 5 * decade ? 5 : mostMm >= 2 * decade ? 2 : 1);
    line(x, y, mm * zoom, 0, 2, Color.BLACK);
    text(Numbers.brief(mm) + " mm", x + mm * zoom + GAP, y + 2.8, Anchor.START, Color.BLACK);
  }

  /** Breaks after a space or a dash where it can. */
  private static List<String> wrap(String title, double width) {
    List<String> lines = new ArrayList<>();
    String rest = title.strip();
    while (!rest.isEmpty()) {
      int end = rest.length();
      while (rest.codePointCount(0, end) > 1 && Drawing.widthOf(rest.substring(0, end)) > width) {
        end = rest.offsetByCodePoints(end, -1);
      }
      int pause = Math.max(rest.lastIndexOf(' ', end), rest.lastIndexOf('-', end - 1));
      end = end < rest.length() && pause > 0 ? pause + 1 : end;
      lines.add(rest.substring(0, end).strip());
      rest = rest.substring(end).strip();
    }
    return lines;
  }

  private void line(double x, double y, double across, double down, double width, Color colour) {
    marks.add(new Drawing.Line(new Line2D.Double(x, y, x + across, y + down), width, colour));
  }

  private void text(String words, double x, double y, Anchor anchor, Color colour) {
    marks.add(new Drawing.Text(words, x, y, anchor, colour, false));
  }
}
