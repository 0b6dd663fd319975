package org.mh3d.io.mdf;

import java.util.ArrayList;
import java.util.List;
import java.util.OptionalDouble;
import java.util.Set;
import java.util.TreeSet;
import org.mh3d.base.Axis;
import org.mh3d.base.Numbers;
import org.mh3d.io.ScanOptions;
import org.mh3d.scan.DriveRun;

/**
 * The drive: one sine on one axis at a time.
 *
 * @param settings one for each pass
 * @param cycles how many cycles of the drive one of the file's periods holds
 */
record DriveField(
    List<Setting> settings, List<DriveRun> runs, OptionalDouble frequencyHz, int cycles) {
  private static final double WHOLE_TOLERANCE = 1e-3;

  /** An axis and an amplitude. */
  record Setting(Axis axis, double amplitudeMt) {}

  static DriveField read(
      Fields fields, ScanOptions options, int periods, int samples, List<String> warnings) {
    DriveRuns found = new DriveRuns(fields, options, periods, warnings);
    OptionalDouble own = frequency(fields, found, options);
    OptionalDouble used = options.driveFrequencyHz().isPresent() ? options.driveFrequencyHz() : own;
    OptionalDouble known = own.isPresent() ? own : used;
    int cycles = known.isPresent() ? cycles(fields, known.getAsDouble(), samples, warnings) : 1;
    return new DriveField(found.settings(), found.runs(), used, cycles);
  }

  /** The runs, counted in equal parts of the file's periods. */
  List<DriveRun> runsIn(int parts) {
    List<DriveRun> counted = new ArrayList<>();
    for (DriveRun run : runs) {
      counted.add(
          new DriveRun(
              run.firstPeriod() * parts, run.periods() * parts, run.pass(), run.phaseRad()));
    }
    return counted;
  }

  private static OptionalDouble frequency(Fields fields, DriveRuns found, ScanOptions options) {
    List<String> waveforms = found.arrays().waveforms();
    double[] dividers = found.arrays().dividers();
    int width = found.width();
    if (dividers.length > 1 && dividers.length != width) {
      throw fields.refusal(
          "the drive has " + width + " strengths a period but " + dividers.length + " dividers.");
    }
    Set<Double> used = new TreeSet<>();
    for (int column : found.columns()) {
      String waveform =
          waveforms.isEmpty() ? "" : waveforms.get(Math.min(column, waveforms.size() - 1)).trim();
      if (!waveform.isEmpty() && !waveform.equalsIgnoreCase("sine")) {
        throw fields.refusal(
            "the drive's waveform is \"" + waveform + "\"; only a sine can be reconstructed.");
      }
      used.add(dividers.length == 0 ? 1 : dividers[Math.min(column, dividers.length - 1)]);
    }
    if (used.size() > 1) {
      throw fields.refusal(
          "the drive's passes have different frequencies (dividers "
              + used
              + "); only one drive frequency can be reconstructed.");
    }
    if (used.iterator().next() <= 0 && options.driveFrequencyHz().isEmpty()) {
      throw fields.refusal(
          "the drive's divider is "
              + Numbers.brief(used.iterator().next())
              + ", as MPIMeasurements.jl writes one that is no whole number; give drive_frequency in Hz.");
    }
    double hertz = fields.number(Fields.DRIVE + "baseFrequency").orElse(0) / used.iterator().next();
    return hertz > 0 && Double.isFinite(hertz) ? OptionalDouble.of(hertz) : OptionalDouble.empty();
  }

  private static int cycles(Fields fields, double hertz, int samples, List<String> warnings) {
    double bandwidth = fields.number(Fields.RECEIVER + "bandwidth").orElse(0);
    double bySampling = hertz * samples / (2 * bandwidth);
    OptionalDouble seconds = fields.number(Fields.DRIVE + "cycle");
    if (seconds.isEmpty()) {
      seconds = fields.number(Fields.DRIVE + "period");
    }
    if (seconds.isEmpty()) {
      return isWhole(bySampling) ? (int) Math.round(bySampling) : 1;
    }
    double cycles = seconds.getAsDouble() * hertz;
    if (!isWhole(cycles)) {
      throw fields.refusal(
          "by /acquisition/drivefield/cycle, baseFrequency and divider, a period holds "
              + Numbers.brief(cycles)
              + " cycles of the drive; it must hold a whole number. The import command resamples"
              + " such recordings.");
    }
    if (isWhole(bySampling) && Math.round(bySampling) != Math.round(cycles)) {
      warnings.add(
          fields.name()
              + ": a period holds "
              + Math.round(cycles)
              + " drive cycle(s) by drivefield/cycle, which is used, but "
              + Math.round(bySampling)
              + " if receiver/bandwidth is half the sample rate.");
    }
    return (int) Math.round(cycles);
  }

  private static boolean isWhole(double cycles) {
    return cycles > 0.5
        && cycles < Integer.MAX_VALUE
        && Math.abs(cycles - Math.rint(cycles)) < Math.min(0.1, WHOLE_TOLERANCE * cycles);
  }
}
