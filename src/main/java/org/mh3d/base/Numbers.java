package org.mh3d.base;

import java.math.BigDecimal;
import java.math.MathContext;

/** Numbers as messages show them, in any locale. */
public final class Numbers {
  private static final MathContext FOUR_DIGITS = new MathContext(4);

  private Numbers() {}

  /** At most four significant digits, with no trailing zeros. */
  public static String brief(double value) {
    if (!Double.isFinite(value)) {
      return Double.toString(value);
    }
    BigDecimal rounded = new BigDecimal(value).round(FOUR_DIGITS).stripTrailingZeros();
    double size = Math.abs(value);
    return size >= 1e-4 && size < 1e9 ? rounded.toPlainString() : rounded.toString();
  }

  /** A share as a percentage with one decimal. */
  public static String percent(double share) {
    return brief(Math.round(share * 1000) / 10.0) + "%";
  }

  /** The value as {@link #brief} shows it, so that what is shown can be given back exactly. */
  public static double rounded(double value) {
    return Double.parseDouble(brief(value));
  }
}
