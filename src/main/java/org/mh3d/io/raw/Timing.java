package org.mh3d.io.raw;

import java.util.Arrays;
import java.util.Optional;
import org.mh3d.base.BadInputException;
import org.mh3d.base.Numbers;
import org.mh3d.base.math.Robust;
import org.mh3d.io.raw.ImportSettings.Motion;
import org.mh3d.io.table.TrajectoryTable;

/**
 * When each row of a trajectory holds.
 *
 * @param samples where each row begins, and then where the last one ends
 * @param recordLength the samples of each unbroken record
 */
record Timing(double[] samples, boolean stepped, long recordLength) {
  static Timing of(
      TrajectoryTable table, Samples source, ImportSettings settings, double samplesPerCycle) {
    boolean records = source.hasPositions() || settings.triggered();
    if (records
        && (table.isTimed() || settings.motion().orElse(Motion.STEPPED) != Motion.STEPPED)) {
      throw new BadInputException(
          source.name()
              + " has a record for each position, so the focus is stepped and its times are known. Give no time column and no motion.");
    }
    int rows = table.rows();
    double spacing =
        table.isTimed()
            ? (table.samples()[rows - 1] - table.samples()[0]) / Math.max(1, rows - 1)
            : spacing(table, source, records, samplesPerCycle);
    boolean coarse = rows == 1 || spacing > 1.5 * samplesPerCycle;
    if (coarse && !records && settings.motion().isEmpty()) {
      throw new BadInputException(
          table.name()
              + " has a row for every "
              + Numbers.brief(spacing / samplesPerCycle)
              + " drive periods. Give motion=stepped if the focus rests at each row, or motion=continuous if it travels between them.");
    }
    boolean stepped = records || settings.motion().equals(Optional.of(Motion.STEPPED));
    if (!stepped && settings.settlePeriods() > 0) {
      throw new BadInputException(
          "settle_periods is for a stepped focus; give motion=stepped, or leave it out.");
    }
    return new Timing(
        borders(table, spacing, stepped, samplesPerCycle),
        stepped,
        records ? (long) spacing : source.length());
  }

  private static double[] borders(
      TrajectoryTable table, double spacing, boolean stepped, double samplesPerCycle) {
    int rows = table.rows();
    double[] samples = new double[rows + 1];
    Arrays.setAll(
        samples, row -> table.isTimed() ? table.samples()[Math.min(row, rows - 1)] : row * spacing);
    if (table.isTimed() && stepped) {
      // The last stop lasts as long as the others did.
      samples[rows] += Robust.median(rows - 1, row -> samples[row + 1] - samples[row]);
    } else if (table.isTimed()) {
      samples[rows] += Math.min(spacing, samplesPerCycle);
    }
    return samples;
  }

  /** With no time, the rows must share the samples or the cycles equally. */
  private static double spacing(
      TrajectoryTable table, Samples source, boolean records, double samplesPerCycle) {
    if (source.hasPositions()) {
      return (double) source.perPosition();
    }
    double even = source.length() / (double) table.rows();
    double whole = Math.rint(even / samplesPerCycle) * samplesPerCycle;
    if (source.length() % table.rows() == 0) {
      return even;
    }
    if (records || Math.abs(whole - even) * table.rows() > samplesPerCycle - 0.5) {
      throw new BadInputException(
          source.name()
              + " has "
              + source.length()
              + " samples a channel ("
              + Numbers.brief(source.length() / samplesPerCycle)
              + " drive periods), which the "
              + table.rows()
              + " rows of "
              + table.name()
              + " do not share equally. Check channels and sample_type, or add a time column, t_s.");
    }
    return whole;
  }

  double first() {
    return samples[0];
  }

  double end() {
    return samples[samples.length - 1];
  }

  /** The last row that begins at or before a sample, searching on from an earlier one. */
  int rowAt(double sample, int from) {
    int row = from;
    while (row + 2 < samples.length && samples[row + 1] <= sample) {
      row++;
    }
    return row;
  }
}
