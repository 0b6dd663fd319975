package org.mh3d.io.mdf;

import org.mh3d.base.Axis;
import org.mh3d.base.Memory;
import org.mh3d.base.Numbers;
import org.mh3d.io.array.NumericArray;

/** The focus positions that the offset field gives in a gradient, in the magnet's frame. */
final class SelectionField {

  static final String OFFSET = Fields.ACQUISITION + "offsetField";
  private static final String DRAFT_POSITION = Fields.ACQUISITION + "offsetFieldShift";

  /** A field along a field-free line that is far below any tracer's scale of about 1 mT. */
  private static final double HARMLESS_BIAS_TESLA = 2e-5;

  private static final double MM_PER_M = 1000;

  /** Beyond any bore: the field is in another unit. */
  private static final double FARTHEST_MM = 5000;

  private SelectionField() {}

  static FocusPath focus(Fields fields, Magnet magnet, int periods) {
    boolean positions = !fields.source().has(OFFSET);
    NumericArray array =
        fields
            .source()
            .array(positions ? DRAFT_POSITION : OFFSET)
            .orElseThrow(
                () ->
                    fields.refusal(
                        "there is no "
                            + OFFSET
                            + ", so the trajectory is unknown. Add one with the import command."));
    PeriodTable table = new PeriodTable(array, array.rank() < 2, periods);
    if (table.width() % 3 != 0 || array.shape()[array.rank() - 1] != 3) {
      throw table.wrongShape("periods x Y x 3");
    }
    if (table.isConstant() && (periods > 1 || table.width() == 3)) {
      throw fields.refusal(
          OFFSET + " holds one position, and an image needs a trajectory: one row a period.");
    }
    double[] mmPerUnit = new double[3];
    for (Axis axis : Axis.ALL) {
      double slope = magnet.gradientTeslaPerM().get(axis);
      mmPerUnit[axis.index()] = slope == 0 ? 0 : positions ? MM_PER_M : -MM_PER_M / slope;
    }
    return convert(fields, table, magnet, mmPerUnit, positions, periods);
  }

  private static FocusPath convert(
      Fields fields,
      PeriodTable table,
      Magnet magnet,
      double[] mmPerUnit,
      boolean positions,
      int periods) {
    int perPeriod = table.width() / 3;
    double count = (double) periods * perPeriod;
    Memory.require(
        count > Integer.MAX_VALUE - 8 ? Double.MAX_VALUE : count * 3 * Float.BYTES,
        fields.name() + ": " + OFFSET,
        "Store fewer positions in each period");
    float[][] focus = new float[3][periods * perPeriod];
    for (int first = 0; first < periods; ) {
      double[] rows = magnet.toMagnet(table.finiteRows(first, periods), first, perPeriod);
      for (int axis = 0; axis < 3; axis++) {
        double largest = scale(rows, axis, mmPerUnit[axis], focus[axis], first * perPeriod);
        if (largest * Math.abs(mmPerUnit[axis]) > FARTHEST_MM) {
          throw fields.refusal(
              OFFSET
                  + " puts the focus "
                  + Numbers.brief(largest * Math.abs(mmPerUnit[axis]) / MM_PER_M)
                  + " m from the centre. It must be in T, and the gradient in T/m.");
        }
        if (mmPerUnit[axis] == 0 && !positions && largest > HARMLESS_BIAS_TESLA) {
          throw fields.refusal(
              OFFSET
                  + " has a field along "
                  + Axis.ALL.get(axis)
                  + ", where the gradient is zero, so no point is field-free. Check the gradient.");
        }
      }
      first += rows.length / table.width();
    }
    return new FocusPath(focus, perPeriod);
  }

  /** Stores a multiple of one column from a place on, and returns the column's largest size. */
  private static double scale(double[] rows, int column, double factor, float[] into, int first) {
    double largest = 0;
    for (int i = column, to = first; i < rows.length; i += 3) {
      // Adding zero turns -0 into 0, so that equal positions compare as equal.
      into[to++] = (float) (rows[i] * factor) + 0f;
      largest = rows[i] > largest ? rows[i] : -rows[i] > largest ? -rows[i] : largest;
    }
    return largest;
  }
}
