package org.mh3d.io.table;

import java.util.List;
import java.util.Map;
import java.util.Objects;

/** The column of a table that gives amounts of iron, in the unit that its name says. */
record IronColumn(Heading heading, double ugEach) {
  private static final Map<String, Double> UG_PER_UNIT = Map.of("ug", 1.0, "mg", 1e3, "ng", 1e-3);

  /** Takes the cure for a table that has none. */
  static IronColumn of(TextTable table, String cure) {
    List<Heading> irons =
        table.headings().stream()
            .filter(
                heading ->
                    heading.word(0).equals("iron") && UG_PER_UNIT.containsKey(heading.from(1)))
            .toList();
    if (irons.size() != 1) {
      throw table.headerRefusal("one column must give the iron with its unit. " + cure);
    }
    return new IronColumn(
        irons.get(0), Objects.requireNonNull(UG_PER_UNIT.get(irons.get(0).from(1))));
  }

  double[] micrograms(NumberColumns columns) {
    return columns.scaled(heading, ugEach);
  }
}
