package org.mh3d.io.table;

import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;
import java.util.stream.IntStream;
import org.mh3d.scan.Scanner;
import org.mh3d.scan.Turn;

/** The column that gives the angle of a field-free line: angle_deg or angle_rad. */
record AngleColumn(Heading heading) {
  private static final String NAMES = "angles?|rotation";

  /** For a field-free point such a column is something else. */
  static Optional<AngleColumn> in(TextTable table, Scanner scanner) {
    List<Heading> found =
        table.headings().stream()
            .filter(heading -> scanner.isFieldFreeLine() && heading.word(0).matches(NAMES))
            .toList();
    if (found.size() > 1) {
      throw table.headerRefusal("two columns give the angle. Keep one.");
    }
    if (!found.isEmpty() && !found.get(0).from(1).matches("(angle_)?(deg|rad)(rees?|ians?)?")) {
      throw table.headerRefusal(
          "column "
              + TextTable.quoted(found.get(0).text())
              + " names no unit of angle. Call it angle_deg or angle_rad; if it is not the magnet's angle, give it another name.");
    }
    return found.stream().findFirst().map(AngleColumn::new);
  }

  /** Each row's angle. Readings that scatter about one are given their mean. */
  double[] degrees(NumberColumns columns) {
    double[] degrees =
        columns.scaled(heading, heading.from(1).contains("rad") ? Math.toDegrees(1) : 1);
    int[] ascending =
        IntStream.range(0, degrees.length)
            .boxed()
            .sorted(Comparator.comparingDouble(row -> degrees[row]))
            .mapToInt(row -> row)
            .toArray();
    for (int first = 0, end = 1; end <= ascending.length; end++) {
      if (end < ascending.length
          && degrees[ascending[end]] - degrees[ascending[end - 1]] < Turn.SAME_DEGREES) {
        continue;
      }
      double lowest = degrees[ascending[first]];
      if (degrees[ascending[end - 1]] - lowest > 2 * Turn.SAME_DEGREES) {
        throw columns.refusal(
            ascending[first],
            "the field-free line turns continuously from here on, or "
                + TextTable.quoted(heading.text())
                + " has the wrong unit. It must rest at each angle for a whole raster.");
      }
      double mean =
          lowest
              + Arrays.stream(ascending, first, end)
                  .mapToDouble(row -> degrees[row] - lowest)
                  .average()
                  .orElseThrow();
      Arrays.stream(ascending, first, end).forEach(row -> degrees[row] = mean + 0.0);
      first = end;
    }
    return degrees;
  }
}
