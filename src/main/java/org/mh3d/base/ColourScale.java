package org.mh3d.base;

/**
 * Where a value lies among the colours: at ln(1 + bend·value/top)/ln(1 + bend). That is linear near
 * zero, so black stands for no iron, and logarithmic above top/bend.
 *
 * @param top the value of the last colour
 * @param bend 0 for a linear scale
 * @param peak the image's largest value, which may lie beyond the top
 */
public record ColourScale(double top, double bend, double peak) {
  public static ColourScale linear(double peak) {
    double top = peak > 0 ? peak : 1;
    return new ColourScale(top, 0, top);
  }

  /** Enough to show a lymph node beside the injection site. */
  public static ColourScale fourDecades(double peak) {
    return decades(4, peak);
  }

  static ColourScale decades(int count, double peak) {
    return linear(peak).bent(Math.pow(10, count) - 1);
  }

  ColourScale bent(double other) {
    return new ColourScale(top, other, peak);
  }

  /** The same colours for values that are so many times as large. */
  public ColourScale times(double factor) {
    return new ColourScale(top * factor, bend, peak * factor);
  }

  public boolean isLinear() {
    return bend == 0;
  }

  /** From 0 for the first colour to 1 for the last. */
  public double level(double value) {
    double share = value > 0 ? Math.min(1, value / top) : 0;
    return isLinear() ? share : Math.log1p(bend * share) / Math.log1p(bend);
  }

  /** The value that has this level. */
  public double value(double level) {
    return top * (isLinear() ? level : Math.expm1(level * Math.log1p(bend)) / bend);
  }
}
