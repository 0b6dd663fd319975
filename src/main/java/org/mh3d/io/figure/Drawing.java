package org.mh3d.io.figure;

import java.awt.Color;
import java.awt.Font;
import java.awt.font.FontRenderContext;
import java.awt.geom.Line2D;
import java.awt.geom.Rectangle2D;
import java.awt.image.BufferedImage;
import java.util.List;
import java.util.stream.Stream;

/** A figure that is laid out, in points from its top left, and ready for any format. */
public record Drawing(double width, double height, List<Mark> marks) {
  public static final double POINTS_PER_MM = 72 / 25.4;

  /** What journals ask for, and its twins of equal widths. */
  static final List<String> FONTS = List.of("Arial", "Helvetica", "Liberation Sans");

  static final float TEXT_POINTS = 8;

  /** Later marks lie on earlier ones. */
  public sealed interface Mark {}

  record Picture(Rectangle2D box, BufferedImage pixels) implements Mark {}

  /** It ends exactly at its ends, so that it can stand for a length. */
  record Line(Line2D ends, double width, Color colour) implements Mark {}

  /**
   * Words on a baseline.
   *
   * @param upward whether they read from the bottom to the top
   */
  record Text(String words, double x, double y, Anchor anchor, Color colour, boolean upward)
      implements Mark {}

  enum Anchor {
    START(0),
    MIDDLE(0.5),
    END(1);

    /** The share of a text that comes before its position. */
    final double before;

    Anchor(double before) {
      this.before = before;
    }
  }

  static Font font() {
    return Stream.concat(FONTS.stream(), Stream.of(Font.SANS_SERIF))
        .map(name -> new Font(name, Font.PLAIN, 1))
        .filter(font -> !font.getFamily().equals(Font.DIALOG))
        .findFirst()
        .orElseGet(() -> new Font(Font.DIALOG, Font.PLAIN, 1))
        .deriveFont(TEXT_POINTS);
  }

  /** Only Java's own families borrow the letters that they lack. */
  static Font fontFor(String words) {
    Font usual = font();
    return usual.canDisplayUpTo(words) < 0
        ? usual
        : new Font(Font.SANS_SERIF, Font.PLAIN, 1).deriveFont(TEXT_POINTS);
  }

  static double widthOf(String words) {
    return fontFor(words)
        .getStringBounds(words, new FontRenderContext(null, true, true))
        .getWidth();
  }
}
