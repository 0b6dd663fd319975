package org.mh3d.report;

import java.awt.BasicStroke;
import java.awt.Color;
import java.awt.Font;
import java.awt.Graphics2D;
import java.awt.Point;
import java.awt.Rectangle;
import java.awt.RenderingHints;
import java.awt.geom.AffineTransform;
import java.awt.geom.Area;
import java.awt.image.BufferedImage;
import java.util.ArrayList;
import java.util.BitSet;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;
import org.mh3d.base.Axis;
import org.mh3d.base.Shape;
import org.mh3d.io.image.ProjectionFigure;
import org.mh3d.measure.Region;

/** The projections, with each region outlined and numbered. */
public final class SourceFigure {
  /** Of more regions than this, outlines would hide the image. */
  private static final int MOST_OUTLINES = 50;

  private static final Color OUTLINE = new Color(0x7fdfff);

  /** The usual blue would pass for a tracer. */
  private static final Color BESIDE_TRACERS = new Color(0xc8c8c8);

  private static final Color DOUBTFUL = new Color(0x80808a);
  private static final Color CHOSEN = Color.WHITE;

  private final Findings findings;
  private final BufferedImage plain;
  private final List<Outline> outlines = new ArrayList<>();

  private record Outline(int region, Area area, Rectangle panel) {}

  /** Takes the length in pixels of a projection's longest side. */
  public SourceFigure(Findings findings, int panelPixels) {
    this.findings = findings;
    ProjectionFigure figure =
        new ProjectionFigure(findings.checked(), SourceColours.of(findings), panelPixels);
    plain = figure.paint();
    Shape shape = findings.image().grid().shape();
    figure
        .panels()
        .forEach(
            (along, panel) -> {
              for (int i = 0; i < Math.min(MOST_OUTLINES, findings.regions().size()); i++) {
                outlines.add(
                    new Outline(i, shadow(findings.regions().get(i), shape, along, panel), panel));
              }
            });
  }

  /** What a region covers in one projection, in the figure's pixels. */
  private static Area shadow(Region region, Shape shape, Axis along, Rectangle panel) {
    Axis right = along.others().get(0);
    Axis down = along.others().get(1);
    // One column more, so that no run of voxels goes on into the next row.
    int stride = shape.size(right) + 1;
    BitSet covered = new BitSet();
    for (int voxel : region.voxels()) {
      int[] at = {
        voxel % shape.nx(), voxel / shape.nx() % shape.ny(), voxel / shape.nx() / shape.ny()
      };
      covered.set(at[down.index()] * stride + at[right.index()]);
    }
    Area area = new Area();
    int start = covered.nextSetBit(0);
    while (start >= 0) {
      int end = covered.nextClearBit(start);
      area.add(new Area(new Rectangle(start % stride, start / stride, end - start, 1)));
      start = covered.nextSetBit(end);
    }
    area.transform(
        new AffineTransform(
            panel.getWidth() / shape.size(right),
            0,
            0,
            panel.getHeight() / shape.size(down),
            panel.getX(),
            panel.getY()));
    return area;
  }

  /** The figure, with this region stressed; -1 stresses none. One that may be nothing is dashed. */
  public BufferedImage draw(int chosen) {
    BufferedImage figure = new BufferedImage(plain.getWidth(), plain.getHeight(), plain.getType());
    Graphics2D pen = figure.createGraphics();
    pen.drawImage(plain, 0, 0, null);
    pen.setRenderingHint(
        RenderingHints.KEY_TEXT_ANTIALIASING, RenderingHints.VALUE_TEXT_ANTIALIAS_ON);
    pen.setFont(new Font(Font.SANS_SERIF, Font.BOLD, 13));
    Color usual = findings.tracers().isEmpty() ? OUTLINE : BESIDE_TRACERS;
    for (Outline outline : outlines) {
      boolean doubtful =
          findings.sources().stream()
              .filter(source -> source.region() == outline.region)
              .allMatch(Source::mayBeNothing);
      pen.setColor(outline.region == chosen ? CHOSEN : doubtful ? DOUBTFUL : usual);
      pen.setStroke(
          new BasicStroke(
              outline.region == chosen ? 2 : 1,
              BasicStroke.CAP_BUTT,
              BasicStroke.JOIN_MITER,
              1,
              doubtful ? new float[] {2, 3} : null,
              0));
      pen.draw(outline.area);
      String number = Integer.toString(outline.region + 1);
      Rectangle box = outline.area.getBounds();
      int width = pen.getFontMetrics().stringWidth(number) + 2;
      pen.drawString(
          number,
          Math.min(box.x + box.width + 2, outline.panel.x + outline.panel.width - width),
          Math.max(box.y + 6, outline.panel.y + pen.getFont().getSize()));
    }
    pen.dispose();
    return figure;
  }

  /** The smallest region under a pixel of the figure. */
  public Optional<Integer> regionAt(Point pixel) {
    return outlines.stream()
        .filter(outline -> outline.area.contains(pixel))
        .map(Outline::region)
        .min(Comparator.comparingInt(region -> findings.regions().get(region).voxels().length));
  }
}
