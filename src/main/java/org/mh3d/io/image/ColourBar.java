package org.mh3d.io.image;

import java.awt.Color;
import java.awt.Graphics2D;
import java.awt.Rectangle;
import java.math.BigDecimal;
import java.math.MathContext;
import java.util.ArrayList;
import java.util.List;
import java.util.function.DoubleToIntFunction;
import org.mh3d.base.ColourScale;
import org.mh3d.base.Numbers;

/**
 * A colour bar whose axis is bent as its scale is, so that the faint end has room for its labels.
 *
 * @param low the value of the first colour, from which the scale counts
 * @param colour of a value, as the picture beside the bar has it
 */
public record ColourBar(double low, ColourScale scale, String unit, DoubleToIntFunction colour) {
  private static final int DECADES = 5;
  private static final double LINES_APART = 1.5;

  /** A label, at a level from 0 to 1. */
  public record Tick(double level, String label) {}

  /** With the pen's colour and font; the unit goes above the box and the labels to its right. */
  void paint(Graphics2D pen, Rectangle box) {
    Color ink = pen.getColor();
    for (int row = 0; row < box.height; row++) {
      pen.setColor(new Color(colour.applyAsInt(low + scale.value(1 - row / (box.height - 1.0)))));
      pen.fillRect(box.x, box.y + row, box.width, 1);
    }
    pen.setColor(ink);
    int line = pen.getFont().getSize();
    pen.drawString(unit, box.x, box.y - line);
    for (Tick tick : ticks(LINES_APART * line / box.height)) {
      int y = box.y + (int) Math.round((1 - tick.level) * (box.height - 1));
      pen.fillRect(box.x + box.width, y, line / 3, 1);
      pen.drawString(tick.label, box.x + box.width + 2 * line / 3, y + 2 * line / 5);
    }
  }

  /** Both ends, and the round values between them that lie at least so many levels apart. */
  public List<Tick> ticks(double apart) {
    double high = low + scale.top();
    List<Tick> ticks = new ArrayList<>();
    ticks.add(new Tick(0, end(low)));
    ticks.add(new Tick(1, (scale.peak() > (float) high * 1.001 ? "≥ " : "") + end(high)));
    for (double value : roundValues(high)) {
      double level = scale.level(value - low);
      if (ticks.stream().allMatch(tick -> Math.abs(tick.level - level) >= apart)) {
        ticks.add(new Tick(level, Numbers.brief(value)));
      }
    }
    return ticks;
  }

  /** The roundest first. */
  private List<Double> roundValues(double high) {
    double span = scale.top();
    double decade = Math.pow(10, Math.floor(Math.log10(span)));
    List<Double> values = new ArrayList<>();
    if (!scale.isLinear() && Math.abs(low) < span) {
      for (double digit : new double[] {1, 3}) {
        for (int i = -1; i < DECADES; i++) {
          values.add(digit * decade / Math.pow(10, i));
        }
      }
      return values;
    }
    double step = decade * (span >= 5 * decade ? 2 : span >= 2 * decade ? 1 : 0.5);
    for (long i = (long) Math.ceil(low / step); i * step < high; i++) {
      values.add(i * step);
    }
    return values;
  }

  /** A narrow range far from zero needs a digit more. */
  private String end(double value) {
    return Numbers.brief(
        Math.abs(low) > scale.top()
            ? value
            : BigDecimal.valueOf(value).round(new MathContext(3)).doubleValue());
  }
}
