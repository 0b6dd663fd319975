package org.mh3d.io.table;

import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.OptionalDouble;
import java.util.stream.Stream;
import org.mh3d.base.BadInputException;
import org.mh3d.base.Vec3;
import org.mh3d.io.Frames;
import org.mh3d.io.ScanFile;
import org.mh3d.io.ScanOptions;
import org.mh3d.io.turning.Stay;
import org.mh3d.io.turning.TurnedScan;
import org.mh3d.scan.DriveRun;
import org.mh3d.scan.ReceiveChain;
import org.mh3d.scan.Scan;
import org.mh3d.scan.Scanner;
import org.mh3d.scan.Signal;
import org.mh3d.scan.Trajectory;

/** A scan given as a table of focus positions and harmonics. */
public final class LockInTable implements ScanFile {
  private final Scan scan;

  private LockInTable(TextTable table, ScanOptions options) {
    Positions positions = new Positions(table);
    HarmonicColumns harmonics = new HarmonicColumns(table);
    Scanner scanner = options.scannerFor(table.name(), harmonics.receivers());
    Optional<AngleColumn> angle = AngleColumn.in(table, scanner);
    List<Heading> used = new ArrayList<>(positions.headings());
    used.addAll(harmonics.headings());
    angle.ifPresent(column -> used.add(column.heading()));
    NumberColumns columns = table.read(used);
    List<String> warnings = new ArrayList<>();
    table
        .unusedBeside(
            Stream.concat(
                    used.stream(),
                    table.headings().stream()
                        .filter(heading -> HarmonicColumns.harmonicOf(heading) > 0))
                .toList())
        .ifPresent(warnings::add);

    float[][] byRow = positions.focusMm(columns, scanner);
    double[] degrees =
        angle.map(column -> column.degrees(columns)).orElseGet(() -> new double[columns.rows()]);
    int[] rows = repeatsTogether(byRow, degrees, table.name(), warnings);
    float[][] focus = new float[3][rows.length];
    for (int i = 0; i < 3 * rows.length; i++) {
      focus[i % 3][i / 3] = byRow[i % 3][rows[i / 3]];
    }
    double[][][][] volts = new double[harmonics.receivers()][][][];
    Arrays.setAll(
        volts,
        receiver ->
            harmonics.harmonics().stream()
                .map(harmonic -> harmonics.volts(columns, receiver, harmonic))
                .toArray(double[][][]::new));
    Scan unturned =
        new Scan(
            table.name(),
            scanner,
            new Trajectory(focus, List.of(new DriveRun(0, rows.length, 0, 0)), true),
            new LockInSignal(harmonics.harmonics(), volts, rows),
            ReceiveChain.UNKNOWN,
            OptionalDouble.empty(),
            warnings);
    scan =
        angle.isEmpty()
            ? TurnedScan.whole(unturned, options)
            : turned(
                unturned, Arrays.stream(rows).mapToDouble(row -> degrees[row]).toArray(), options);
  }

  private static Scan turned(Scan unturned, double[] degrees, ScanOptions options) {
    if (!options.anglesDeg().isEmpty()) {
      throw new BadInputException(
          unturned.name()
              + " has a column of angles, and the option angles is given too. Keep one.");
    }
    List<Stay> stays = new ArrayList<>();
    for (int first = 0, end = 1; end <= degrees.length; end++) {
      if (end == degrees.length || degrees[end] != degrees[first]) {
        stays.add(new Stay(first, end, degrees[first]));
        first = end;
      }
    }
    if (stays.size() > degrees.length / 2 && stays.size() > 1) {
      throw new BadInputException(
          unturned.name()
              + " has another angle in nearly every row, as of a line that turns continuously. It must rest at each angle for a whole raster.");
    }
    return stays.size() == 1 && degrees[0] == 0
        ? unturned
        : new TurnedScan(unturned, options.boreFor(unturned.name(), unturned.scanner()), stays)
            .scan();
  }

  /** Empty if no line of the file names a position or a harmonic. */
  public static Optional<ScanFile> open(Path path, ScanOptions options) {
    options.frames().of(List.of(1), path.toString());
    return TextTable.find(
            path,
            heading -> Positions.isPosition(heading) || HarmonicColumns.harmonicOf(heading) > 0)
        .map(table -> new LockInTable(table, options));
  }

  /**
   * The rows in their order, but with each repeat of an angle or a position moved up to its first.
   */
  private static int[] repeatsTogether(
      float[][] focus, double[] degrees, String name, List<String> warnings) {
    Map<Double, Map<Vec3, List<Integer>>> angles = new LinkedHashMap<>();
    for (int row = 0; row < degrees.length; row++) {
      angles
          .computeIfAbsent(degrees[row], angle -> new LinkedHashMap<>())
          .computeIfAbsent(
              new Vec3(focus[0][row], focus[1][row], focus[2][row]), place -> new ArrayList<>(1))
          .add(row);
    }
    List<List<Integer>> places =
        angles.values().stream().flatMap(seen -> seen.values().stream()).toList();
    if (places.size() < degrees.length) {
      warnings.add(
          name
              + " has "
              + degrees.length
              + " rows at "
              + places.size()
              + " positions; rows at one position are averaged.");
    }
    return places.stream().flatMap(List::stream).mapToInt(row -> row).toArray();
  }

  @Override
  public Scan scan() {
    return scan;
  }

  @Override
  public Scan scan(Frames frames) {
    return frames.of(List.of(scan), scan.name()).get(0);
  }

  @Override
  public int frameCount() {
    return 1;
  }

  @Override
  public String describe() {
    return "lock-in table";
  }

  @Override
  public Optional<Signal> digitised() {
    return Optional.empty();
  }

  @Override
  public void close() {}
}
