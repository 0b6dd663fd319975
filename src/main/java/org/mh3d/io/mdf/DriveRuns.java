package org.mh3d.io.mdf;

import java.util.ArrayList;
import java.util.List;
import java.util.Set;
import java.util.TreeSet;
import org.jspecify.annotations.Nullable;
import org.mh3d.base.Axis;
import org.mh3d.base.Numbers;
import org.mh3d.io.ScanOptions;
import org.mh3d.io.array.NumericArray;
import org.mh3d.scan.DriveRun;

/** Groups the periods by the strength and phase of their drive. */
final class DriveRuns {
  /** A second drive component below this share of the first is crosstalk. */
  private static final double CROSSTALK = 0.01;

  /** Monitored amplitudes and phases scatter; within these they are one setting. */
  private static final double AMPLITUDE_TOLERANCE = 0.02;

  private static final double PHASE_TOLERANCE_RAD = 0.03;
  private static final int MOST_PASSES = 6;
  private static final double MT_PER_TESLA = 1000;

  /** Beyond any scanner: the strength is in another unit. */
  private static final double STRONGEST_MT = 500;

  private final Fields fields;
  private final ScanOptions options;
  private final DriveArrays arrays;
  private final List<DriveField.Setting> settings = new ArrayList<>();
  private final List<DriveRun> runs = new ArrayList<>();
  private final Set<Integer> columns = new TreeSet<>();
  private final double[] amplitudeSums = new double[MOST_PASSES];
  private final int[] periodsOfPass = new int[MOST_PASSES];
  private final @Nullable PeriodTable strength;
  private final int components;

  DriveRuns(Fields fields, ScanOptions options, int periods, List<String> warnings) {
    this.fields = fields;
    this.options = options;
    arrays = new DriveArrays(fields);
    NumericArray strengths = arrays.perPeriod("strength").orElse(null);
    components =
        strengths != null && strengths.rank() == 3
            ? (int) strengths.shape()[2]
            : arrays.components();
    strength = strengths == null ? null : table(strengths, periods);
    PeriodTable phase = arrays.perPeriod("phase").map(all -> table(all, periods)).orElse(null);
    if (phase != null && phase.width() != 1 && strength != null && phase.width() != width()) {
      throw phase.wrongShape("that of the drive's strength");
    }
    // The specification does not say along which axis a channel drives.
    if (strength != null && width() < 3 * components && options.driveAxis().isEmpty()) {
      warnings.add(
          fields.name()
              + (width() == components
                  ? " has one drive channel, taken to be x; if it is not,"
                  : " has two drive channels, taken to be x and y; if they are not,")
              + " give drive_axis.");
    }
    int period = 0;
    while (period < periods) {
      int end = strength == null ? periods : strength.nextChange(period, periods);
      end = phase == null ? end : phase.nextChange(period, end);
      add(period, end, phase);
      period = end;
    }
  }

  /** A field stored once may lack its axis of periods: D, or D x F. */
  private PeriodTable table(NumericArray array, int periods) {
    boolean oneRow =
        array.rank() < 3
            && array.elements() <= 3.0 * components
            && array.rank() > 0
            && array.shape()[0] != periods;
    return new PeriodTable(array, oneRow, periods);
  }

  private void add(int period, int end, @Nullable PeriodTable phase) {
    int column = activeColumn(period);
    columns.add(column);
    double tesla = strength == null ? 0 : strength.finite(period, column);
    if (tesla == 0 && (options.driveAmplitudeMt().isEmpty() || options.driveAxis().isEmpty())) {
      throw fields.refusal(
          "the drive has no strength in period "
              + (period + 1)
              + ". Remove periods with the drive off; if the file lacks the strength, give"
              + " drive_amplitude and drive_axis.");
    }
    if (column / components > 2 && options.driveAxis().isEmpty()) {
      throw fields.refusal("the drive is on a channel beyond x, y and z; give drive_axis.");
    }
    int pass =
        passOf(Axis.ALL.get(Math.min(2, column / components)), Math.abs(tesla) * MT_PER_TESLA);
    amplitudeSums[pass] +=
        (Math.abs(tesla) * MT_PER_TESLA - settings.get(pass).amplitudeMt()) * (end - period);
    periodsOfPass[pass] += end - period;
    double radians = phase == null ? 0 : phase.finite(period, Math.min(column, phase.width() - 1));
    if (Math.abs(radians) > 2 * Math.PI + PHASE_TOLERANCE_RAD) {
      throw fields.refusal(
          "the drive's phase is "
              + Numbers.brief(radians)
              + "; it must be in radians, within ±2π.");
    }
    extend(new DriveRun(period, end - period, pass, tesla < 0 ? radians + Math.PI : radians));
  }

  private void extend(DriveRun next) {
    DriveRun last = runs.isEmpty() ? null : runs.get(runs.size() - 1);
    if (last != null && last.pass() == next.pass()) {
      double turn = Math.IEEEremainder(next.phaseRad() - last.phaseRad(), 2 * Math.PI);
      if (Math.abs(turn) < PHASE_TOLERANCE_RAD) {
        int periods = last.periods() + next.periods();
        double mean = last.phaseRad() + turn * next.periods() / periods;
        runs.set(runs.size() - 1, new DriveRun(last.firstPeriod(), periods, last.pass(), mean));
        return;
      }
    }
    runs.add(next);
  }

  private int activeColumn(int period) {
    if (strength == null) {
      return 0;
    }
    int active = 0;
    for (int column = 1; column < width(); column++) {
      if (Math.abs(strength.finite(period, column)) > Math.abs(strength.finite(period, active))) {
        active = column;
      }
    }
    double crosstalk = CROSSTALK * Math.abs(strength.finite(period, active));
    for (int column = 0; column < width(); column++) {
      if (column != active && Math.abs(strength.finite(period, column)) > crosstalk) {
        throw fields.refusal(
            "several drive channels or frequencies are on at once, as in a Lissajous sequence."
                + " Only one sine drive on one axis can be reconstructed; if the magnet turns, that axis turns with it.");
      }
    }
    return active;
  }

  private int passOf(Axis axis, double amplitudeMt) {
    for (int pass = 0; pass < settings.size(); pass++) {
      DriveField.Setting known = settings.get(pass);
      if (known.axis() == axis
          && Math.abs(known.amplitudeMt() - amplitudeMt) <= AMPLITUDE_TOLERANCE * amplitudeMt) {
        return pass;
      }
    }
    if (settings.size() == MOST_PASSES) {
      throw fields.refusal(
          "the drive's strength takes more than "
              + MOST_PASSES
              + " values, as in a ramp. Remove the periods in which the drive settles.");
    }
    settings.add(new DriveField.Setting(axis, amplitudeMt));
    return settings.size() - 1;
  }

  /** The passes, with the user's values in place of the file's. */
  List<DriveField.Setting> settings() {
    List<DriveField.Setting> resolved = new ArrayList<>();
    for (int pass = 0; pass < settings.size(); pass++) {
      DriveField.Setting own = settings.get(pass);
      double mean = own.amplitudeMt() + amplitudeSums[pass] / periodsOfPass[pass];
      if (mean > STRONGEST_MT && options.driveAmplitudeMt().isEmpty()) {
        throw fields.refusal(
            "the drive's strength is "
                + Numbers.brief(mean / MT_PER_TESLA)
                + " T, which looks like another unit; give drive_amplitude in mT.");
      }
      DriveField.Setting setting =
          new DriveField.Setting(
              options.driveAxis().orElse(own.axis()), options.driveAmplitudeMt().orElse(mean));
      boolean merged =
          (options.driveAxis().isPresent() && own.axis() != settings.get(0).axis())
              || (pass > 0 && resolved.contains(setting));
      if (merged) {
        throw fields.refusal(
            "it has several drive passes, which one drive_axis or drive_amplitude cannot"
                + " describe; leave those options out.");
      }
      resolved.add(setting);
    }
    return resolved;
  }

  DriveArrays arrays() {
    return arrays;
  }

  List<DriveRun> runs() {
    return runs;
  }

  /** The places in a row of D x F at which a drive is ever on. */
  Set<Integer> columns() {
    return columns;
  }

  int width() {
    return strength == null ? Math.max(1, arrays.dividers().length) : strength.width();
  }
}
