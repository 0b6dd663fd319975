package org.mh3d.io.table;

import java.util.Optional;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/**
 * Reads one table's numbers, with a decimal point or comma and any grouping of thousands. A number
 * such as 1.234 can be either; it is read as a fraction, and {@link #groups} settles it at the end
 * from the table's other numbers.
 */
final class Numerals {
  /** A point, then a comma: the order of the arrays below. */
  static final String MARKS = ".,";

  private static final Pattern PLAIN =
      Pattern.compile("[+-]?(?:\\d++[.,]?\\d*+|[.,]\\d++)(?:[eE][+-]?\\d++)?");
  private static final Pattern GROUPED =
      Pattern.compile(
          "([+-]?[1-9]\\d{0,2}([.,'’ \u00a0\u202f\u2009])\\d{3}(?:\\2\\d{3})*+)(?:(?!\\2)([.,])(\\d*+))?");

  private final boolean[] seenAsDecimal = new boolean[2];
  private final boolean[] seenAsGroup = new boolean[2];
  private final boolean pointIsUsual;

  /**
   * One cell's number.
   *
   * @param value NaN if the cell holds none
   * @param doubt the index in {@link #MARKS} of a mark that may group thousands, or -1
   */
  record Reading(double value, int doubt) {}

  /** Programs that write decimal commas put semicolons or tabs between the cells. */
  Numerals(Dialect dialect) {
    pointIsUsual = dialect == Dialect.COMMA || dialect == Dialect.BLANKS;
  }

  Reading read(String cell) {
    String text = cell.replace('−', '-').replace('–', '-');
    if (PLAIN.matcher(text).matches()) {
      int at = Math.max(text.indexOf('.'), text.indexOf(','));
      int mark = at < 0 ? -1 : MARKS.indexOf(text.charAt(at));
      boolean doubtful = mark >= 0 && at == text.length() - 4 && GROUPED.matcher(text).matches();
      if (mark >= 0 && !doubtful) {
        seenAsDecimal[mark] = true;
      }
      return new Reading(Double.parseDouble(text.replace(',', '.')), doubtful ? mark : -1);
    }
    Matcher grouped = GROUPED.matcher(text);
    if (!grouped.matches()) {
      return new Reading(Double.NaN, -1);
    }
    int group = MARKS.indexOf(grouped.group(2));
    if (group >= 0) {
      seenAsGroup[group] = true;
    }
    String fraction = "";
    if (grouped.group(3) != null) {
      seenAsDecimal[MARKS.indexOf(grouped.group(3))] = true;
      fraction = grouped.group(4);
    }
    return new Reading(
        Double.parseDouble(grouped.group(1).replace(grouped.group(2), "") + "." + fraction), -1);
  }

  /**
   * Whether the doubtful numbers with this mark are thousands; empty if the table does not tell.
   */
  Optional<Boolean> groups(int mark) {
    boolean usual = mark == 0 && pointIsUsual;
    if (seenAsGroup[mark] && !seenAsDecimal[mark]) {
      return Optional.of(true);
    }
    if (!seenAsGroup[mark] && !seenAsDecimal[1 - mark] && (seenAsDecimal[mark] || usual)) {
      return Optional.of(false);
    }
    return Optional.empty();
  }
}
