package org.mh3d.io.table;

import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.mh3d.scan.Scanner;

/**
 * The focus positions that go with raw samples.
 *
 * @param focusMm {@code [axis index][row]}
 * @param samples when each row holds, in samples from the first, never falling; empty if the table
 *     gives no time
 */
public record TrajectoryTable(
    String name, float[][] focusMm, double[] samples, List<String> warnings) {
  private static final Map<String, Double> SECONDS =
      Map.of("s", 1.0, "sec", 1.0, "ms", 1e-3, "us", 1e-6, "ns", 1e-9);

  public static TrajectoryTable read(Path path, Scanner scanner, double sampleRateHz) {
    TextTable table =
        TextTable.require(
            path,
            heading -> Positions.isPosition(heading) || isTime(heading),
            "is no trajectory table: no line names a position. Give it a header such as t_s,x_mm,y_mm,z_mm.");
    Positions positions = new Positions(table);
    List<Heading> times = table.headings().stream().filter(TrajectoryTable::isTime).toList();
    if (times.size() > 1) {
      throw table.headerRefusal("several columns give the time. Keep one.");
    }
    List<Heading> used = Stream.concat(positions.headings().stream(), times.stream()).toList();
    double perUnit = times.isEmpty() ? 0 : samplesPerUnit(table, times.get(0), sampleRateHz);
    NumberColumns columns = table.read(used);
    double[] samples = times.isEmpty() ? new double[0] : columns.scaled(times.get(0), perUnit);
    for (int row = 1; row < samples.length; row++) {
      if (samples[row] < samples[row - 1]) {
        throw columns.refusal(
            row,
            "the time runs backwards. Count it from the first sample, and sort the rows by it.");
      }
    }
    return new TrajectoryTable(
        table.name(),
        positions.focusMm(columns, scanner),
        samples,
        table.unusedBeside(used).stream().toList());
  }

  private static boolean isTime(Heading heading) {
    return heading.word(0).equals("t")
        || heading.word(0).equals("time")
        || heading.from(0).equals("sample");
  }

  private static double samplesPerUnit(TextTable table, Heading time, double sampleRateHz) {
    if (time.word(0).equals("sample")) {
      return 1;
    }
    Double seconds = SECONDS.get(time.from(1));
    if (seconds == null) {
      throw table.headerRefusal(
          "column "
              + TextTable.quoted(time.text())
              + " names no unit of time. Call it t_s (or t_ms, t_us, t_ns, sample).");
    }
    return seconds * sampleRateHz;
  }

  public int rows() {
    return focusMm[0].length;
  }

  public boolean isTimed() {
    return samples.length > 0;
  }
}
