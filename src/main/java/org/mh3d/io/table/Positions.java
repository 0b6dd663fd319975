package org.mh3d.io.table;

import java.util.EnumMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import org.mh3d.base.Axis;
import org.mh3d.base.Numbers;
import org.mh3d.scan.Scanner;

/** The columns that give the focus position: x_mm, y_mm and z_mm, as far as present. */
final class Positions {
  private static final Map<String, Double> MM_PER_UNIT =
      Map.of("mm", 1.0, "um", 1e-3, "cm", 10.0, "m", 1e3);

  /** Beyond any bore: the unit is wrong. */
  private static final double FARTHEST_MM = 5000;

  private final Map<Axis, Heading> byAxis = new EnumMap<>(Axis.class);

  Positions(TextTable table) {
    for (Heading heading : table.headings()) {
      if (!isPosition(heading)) {
        continue;
      }
      Axis axis = Axis.ALL.get(heading.word(0).charAt(0) - 'x');
      if (!MM_PER_UNIT.containsKey(heading.from(1))) {
        throw table.headerRefusal(
            "column "
                + TextTable.quoted(heading.text())
                + " names no unit of length. Call it "
                + axis
                + "_mm (or _um, _cm, _m); if it is no position, give it another name.");
      }
      if (byAxis.put(axis, heading) != null) {
        throw table.headerRefusal("two columns give " + axis + ". Keep one.");
      }
    }
    if (byAxis.isEmpty()) {
      throw table.headerRefusal("no column gives a position. Call them x_mm, y_mm and z_mm.");
    }
  }

  static boolean isPosition(Heading heading) {
    return heading.word(0).matches("[xyz]");
  }

  List<Heading> headings() {
    return List.copyOf(byAxis.values());
  }

  boolean has(Axis axis) {
    return byAxis.containsKey(axis);
  }

  /** For each row; zero if the axis has no column. */
  double[] mm(NumberColumns columns, Axis axis) {
    Heading heading = byAxis.get(axis);
    return heading == null
        ? new double[columns.rows()]
        : columns.scaled(heading, Objects.requireNonNull(MM_PER_UNIT.get(heading.from(1))));
  }

  /** As {@code [axis index][row]}; zero on an axis with no column. */
  float[][] focusMm(NumberColumns columns, Scanner scanner) {
    float[][] focus = new float[3][columns.rows()];
    byAxis.forEach(
        (axis, heading) -> {
          double[] mm = mm(columns, axis);
          for (int row = 0; row < mm.length; row++) {
            if (Math.abs(mm[row]) > FARTHEST_MM) {
              throw columns.refusal(
                  row,
                  axis
                      + " is "
                      + Numbers.brief(mm[row])
                      + " mm, beyond any bore. Check the unit in "
                      + TextTable.quoted(heading.text())
                      + ".");
            }
            if (!scanner.encodes(axis) && mm[row] != mm[0]) {
              throw columns.refusal(
                  row,
                  "the focus moves along "
                      + axis
                      + ", where the gradient is zero. Check gradient; if the line turns, give positions in the frame that turns with it.");
            }
            // Adding zero turns -0 into 0, so that equal positions compare as equal.
            focus[axis.index()][row] = scanner.encodes(axis) ? (float) mm[row] + 0f : 0;
          }
        });
    return focus;
  }
}
