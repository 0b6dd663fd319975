package org.mh3d.io.mdf;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import org.mh3d.base.Axis;
import org.mh3d.base.Vec3;
import org.mh3d.io.ScanOptions;
import org.mh3d.io.array.NumericArray;
import org.mh3d.io.turning.Stay;
import org.mh3d.scan.Turn;

/**
 * Reads /acquisition/gradient: constant and diagonal, or that of a field-free line that turns in
 * steps.
 */
final class Gradients {
  static final String GRADIENT = Fields.ACQUISITION + "gradient";

  /** Our addition: each period's angle in degrees, in the column of the bore's axis. */
  static final String TURN = Fields.ACQUISITION + "_turn";

  /** Entries of the gradient that differ by less than this share of the largest are equal. */
  private static final double TOLERANCE = 0.005;

  /** No raster is over in fewer periods. */
  private static final int SHORTEST_STAY = 16;

  private final Fields fields;
  private final PeriodTable table;
  private final int periods;
  private final double tolerance;

  private Gradients(Fields fields, NumericArray array, int periods) {
    this.fields = fields;
    this.periods = periods;
    boolean oneMatrix = array.rank() == 2 && array.elements() == 9 && !isDraft(array, periods);
    table = new PeriodTable(array, array.rank() < 2 || oneMatrix, periods);
    if (table.width() != 3 && table.width() % 9 != 0) {
      throw table.wrongShape("periods x Y x 3 x 3");
    }
    tolerance =
        TOLERANCE
            * Axis.ALL.stream()
                .mapToDouble(axis -> Math.abs(entry(0, axis, axis)))
                .max()
                .orElseThrow();
  }

  /** A 3 x 3 array is one matrix, unless it is the same diagonal for each of three periods. */
  private static boolean isDraft(NumericArray array, int periods) {
    double[] values = array.readAll();
    return periods == 3 && Arrays.equals(values, 0, 6, values, 3, 9);
  }

  /**
   * Where the user gives the gradient, the file's tells only the angles, and may be missing or
   * wrong.
   */
  static Magnet read(Fields fields, int periods, ScanOptions options) {
    Optional<Vec3> given = options.gradientTeslaPerM();
    long[] shape = fields.source().shape(GRADIENT);
    if (given.isPresent()
        && !(isLine(given.get())
            && shape.length == 4
            && shape[2] == 3
            && shape[3] == 3
            && (shape[0] == 1 || shape[0] >= periods))) {
      return Magnet.unturned(given.get());
    }
    NumericArray array =
        fields
            .source()
            .array(GRADIENT)
            .orElseThrow(
                () -> fields.refusal("there is no " + GRADIENT + "; give gradient=x,y,z in T/m."));
    Gradients gradients = new Gradients(fields, array, periods);
    Optional<String> fault = gradients.fault();
    return gradients
        .stated()
        .or(
            () ->
                fault.isPresent()
                    ? Axis.ALL.stream()
                        .flatMap(bore -> gradients.turningAbout(bore).stream())
                        .findFirst()
                    : options.bore().flatMap(gradients::turningAbout))
        .or(() -> given.map(Magnet::unturned))
        .orElseGet(() -> gradients.constant(fault));
  }

  private static boolean isLine(Vec3 gradient) {
    return Axis.ALL.stream().filter(axis -> gradient.get(axis) == 0).count() == 1;
  }

  private double entry(int period, Axis row, Axis column) {
    if (table.width() == 3) {
      return row == column ? table.get(period, row.index()) : 0;
    }
    return table.get(period, 3 * row.index() + column.index());
  }

  private Vec3 rounded(Vec3 gradient) {
    return Vec3.of(axis -> Math.abs(gradient.get(axis)) < tolerance ? 0 : gradient.get(axis));
  }

  /** In what way the gradient is not one diagonal throughout. */
  private Optional<String> fault() {
    int step = table.width() == 3 ? 1 : 4;
    Vec3 first = Vec3.of(axis -> entry(0, axis, axis));
    for (int period = 0; period < periods; period = table.nextChange(period, periods)) {
      for (int column = 0; column < table.width(); column++) {
        int entry = column % 9;
        boolean diagonal = entry % step == 0;
        double expected = diagonal ? first.get(Axis.ALL.get(entry / step)) : 0;
        double value = table.get(period, column);
        if (!(Math.abs(value - expected) <= tolerance)) {
          String what =
              !Double.isFinite(value + tolerance)
                  ? "is not finite"
                  : diagonal ? "changes" : "is rotated against the scanner's axes";
          return Optional.of(what + " in period " + (period + 1));
        }
      }
    }
    return Optional.empty();
  }

  private Magnet constant(Optional<String> fault) {
    if (fault.isPresent()) {
      throw fields.refusal(
          "the gradient "
              + fault.get()
              + ". It must be constant and along x, y and z, or that of a field-free line that turns about one of them.");
    }
    if (tolerance == 0) {
      throw fields.refusal("the gradient is zero, which locates nothing; give gradient=x,y,z.");
    }
    return Magnet.unturned(rounded(Vec3.of(axis -> entry(0, axis, axis))));
  }

  /**
   * Empty unless every period has the same line, turned about this axis. At 0° it lies along the
   * axis that is nearest to it at first.
   */
  private Optional<Magnet> turningAbout(Axis bore) {
    Axis first = bore.others().get(0);
    Axis second = bore.others().get(1);
    Axis across =
        Math.abs(entry(0, first, first)) >= Math.abs(entry(0, second, second)) ? first : second;
    double slope = entry(0, first, first) + entry(0, second, second);
    Vec3 gradient =
        rounded(Vec3.of(axis -> axis == bore ? entry(0, bore, bore) : axis == across ? slope : 0));
    if (!isLine(gradient)) {
      return Optional.empty();
    }
    Axis line = across == first ? second : first;
    double sense = new Turn(bore, 90).toScanner(Vec3.of(axis -> axis == across ? 1 : 0)).get(line);
    List<Stay> stays = new ArrayList<>();
    for (int period = 0, end; period < periods; period = end) {
      end = table.nextChange(period, periods);
      double twice =
          Math.atan2(
              2 * sense * entry(period, across, line) / slope,
              (entry(period, across, across) - entry(period, line, line)) / slope);
      // A gradient in single precision gives no finer angle.
      double degrees = Math.rint(Math.toDegrees(twice / 2) * 1e5) / 1e5 + 0.0;
      if (!holds(period, gradient, new Turn(bore, degrees))) {
        return Optional.empty();
      }
      extend(stays, new Stay(period, end, degrees));
    }
    return Optional.of(new Magnet(gradient, bore, stays, false));
  }

  /** Whether a period's gradient is R·G·Rᵀ, in each of its parts. */
  private boolean holds(int period, Vec3 gradient, Turn turn) {
    for (Axis column : Axis.ALL) {
      Vec3 unit = turn.toMagnet(Vec3.of(axis -> axis == column ? 1 : 0));
      Vec3 expected = turn.toScanner(Vec3.of(axis -> gradient.get(axis) * unit.get(axis)));
      if (!(Vec3.of(row -> entry(period, row, column)).minus(expected).length() <= 2 * tolerance)) {
        return false;
      }
    }
    for (int column = 9; column < table.width(); column++) {
      if (!(Math.abs(table.get(period, column) - table.get(period, column % 9)) <= tolerance)) {
        return false;
      }
    }
    return true;
  }

  /**
   * A stay keeps the mean of its angles. One that is left for the very next angle, or at once, was
   * none.
   */
  private void extend(List<Stay> stays, Stay next) {
    if (!stays.isEmpty()) {
      Stay last = stays.get(stays.size() - 1);
      double step = Math.IEEEremainder(next.degrees() - last.degrees(), 180);
      if (Math.abs(step) < Turn.SAME_DEGREES) {
        double share =
            (next.endPeriod() - next.firstPeriod())
                / (double) (next.endPeriod() - last.firstPeriod());
        stays.set(
            stays.size() - 1,
            new Stay(last.firstPeriod(), next.endPeriod(), last.degrees() + share * step));
        return;
      }
      if (Math.abs(step) < 1.9 * Turn.SAME_DEGREES
          || last.endPeriod() - last.firstPeriod() < SHORTEST_STAY) {
        throw fields.refusal(
            "the field-free line turns continuously, as in period "
                + (next.firstPeriod() + 1)
                + ". It must rest at each angle for a whole raster; if it does, remove the periods in which it turns to the next.");
      }
    }
    stays.add(next);
  }

  /** The angles that we wrote, unless the gradient has been changed since. */
  private Optional<Magnet> stated() {
    if (!Arrays.equals(fields.source().shape(TURN), new long[] {periods, 3})) {
      return Optional.empty();
    }
    PeriodTable turns = new PeriodTable(fields.source().array(TURN).orElseThrow(), false, periods);
    List<Stay> stays = new ArrayList<>();
    Axis bore = Axis.Z;
    for (int period = 0, end; period < periods; period = end) {
      end = turns.nextChange(period, periods);
      double degrees = 0;
      for (Axis axis : Axis.ALL) {
        if (turns.finite(period, axis.index()) != 0) {
          bore = axis;
          degrees = turns.get(period, axis.index());
        }
      }
      stays.add(new Stay(period, end, degrees));
    }
    Axis about = bore;
    Turn first = new Turn(about, stays.get(0).degrees());
    Vec3 gradient =
        rounded(
            Vec3.of(axis -> slopeAlong(first.toScanner(Vec3.of(other -> other == axis ? 1 : 0)))));
    return stays.stream()
            .allMatch(stay -> holds(stay.firstPeriod(), gradient, new Turn(about, stay.degrees())))
        ? Optional.of(new Magnet(gradient, about, stays, true))
        : Optional.empty();
  }

  /** In the first period, without the rounding errors of the turn. */
  private double slopeAlong(Vec3 unit) {
    return Math.rint(
            1e12 * unit.dot(Vec3.of(row -> unit.dot(Vec3.of(column -> entry(0, row, column))))))
        / 1e12;
  }
}
