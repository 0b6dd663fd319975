package org.mh3d.command.inspect;

import ij.gui.Plot;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Supplier;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.mh3d.base.Axis;
import org.mh3d.base.Numbers;
import org.mh3d.base.Panel;
import org.mh3d.command.support.Door;
import org.mh3d.command.support.Table;
import org.mh3d.inspection.Inspection;
import org.mh3d.inspection.Strength;
import org.mh3d.io.ScanFile;
import org.mh3d.io.figure.Charts;
import org.mh3d.portrait.PortraitGrid;
import org.mh3d.portrait.Portraits;
import org.mh3d.portrait.raster.RasterSummary;
import org.mh3d.scan.Channel;
import org.mh3d.scan.Scan;
import org.mh3d.scan.Scanner;
import org.mh3d.scan.Turn;

/** What a scan holds and what was found in it, in words and tables. */
public final class InspectReport {
  private static final int MOST_COLUMNS = 8;
  private static final int PLOT_WIDTH = 440;
  private static final int PLOT_HEIGHT = 300;

  private static final List<String> SLAB_COLUMNS =
      List.of(
          "harmonic",
          "receiver",
          "pass",
          "slab",
          "slab_mm",
          "peak_v",
          "noise_v",
          "snr",
          "angle_deg");

  private InspectReport() {}

  public static void show(Supplier<List<Panel.Chart>> charts, Door door) {
    for (Panel.Chart chart : door.showsImages() ? charts.get() : List.<Panel.Chart>of()) {
      door.plot(
          () -> {
            Plot plot = Charts.plot(chart);
            plot.setFrameSize(PLOT_WIDTH, PLOT_HEIGHT);
            return plot;
          });
    }
  }

  public static String summary(ScanFile file) {
    Scan scan = file.scan();
    Scanner scanner = scan.scanner();
    int periods = scan.trajectory().periods();
    List<String> lines = new ArrayList<>();
    lines.add("Scan: " + scan.name() + " (" + file.describe() + ")");
    lines.add(
        "Scanner: field-free "
            + (scanner.isFieldFreeLine() ? "line, " : "point, ")
            + scanner.describe());
    lines.add(
        "Drive reach: "
            + scanner.unturned().passes().stream()
                .map(
                    pass ->
                        "±"
                            + Numbers.brief(scanner.excursionMm(pass))
                            + " mm along "
                            + pass.driveAxis())
                .collect(Collectors.joining(", ")));
    lines.add(
        "Signal: "
            + periods
            + " periods"
            + file.digitised()
                .map(signal -> " of " + signal.samplesPerPeriod() + " samples")
                .orElse("")
            + ", harmonics "
            + ranges(scan.signal().harmonics()));
    scan.ironUg()
        .ifPresent(iron -> lines.add("Iron in the sample: " + Numbers.brief(iron) + " µg"));
    return String.join("\n", lines);
  }

  public static String summary(RasterSummary raster, Scan scan) {
    PortraitGrid grid = raster.grid();
    String motion =
        raster.stops() > 0
            ? "stepped, "
                + raster.stops()
                + " stops of "
                + Numbers.brief(scan.trajectory().periods() / (double) raster.stops())
                + " period(s)"
            : "continuous";
    String sweeps =
        grid.shape().voxels() == grid.slabCount()
            ? ""
            : ", "
                + raster.sweeps()
                + " sweep(s) a slab along "
                + raster.fast()
                + " in steps of "
                + Numbers.brief(raster.stepMm())
                + " mm"
                + (raster.sweeps() > 1
                    ? ", " + Numbers.brief(raster.pitchMm()) + " mm apart along " + raster.slow()
                    : "");
    return "Trajectory: "
        + motion
        + sweeps
        + "; "
        + Numbers.percent(raster.usedShare())
        + " of it is used"
        + "\nSlabs: "
        + grid.slabCount()
        + " along "
        + grid.slabAxis()
        + (grid.slabCount() > 1
            ? ", " + Numbers.brief(grid.meanStepMm(grid.slabAxis())) + " mm apart on average"
            : "")
        + "\nField of view: "
        + Axis.ALL.stream()
            .map(
                axis ->
                    axis
                        + " "
                        + Numbers.brief(grid.along(axis)[0])
                        + (grid.spanMm(axis) > 0
                            ? " to " + Numbers.brief(grid.along(axis)[0] + grid.spanMm(axis))
                            : ""))
            .collect(Collectors.joining(", "))
        + " mm; portraits of "
        + grid.shape()
        + " pixels";
  }

  public static void findings(Inspection inspection, Portraits portraits, Door door) {
    door.table(
        new Table(
            "MH3D Harmonics",
            List.of("channel", "peak_v", "noise_v", "offset_v", "snr"),
            Strength.byAngle(portraits.scanner(), inspection.strengths()).values().stream()
                .map(angles -> InspectCharts.strongest(angles, 1).get(0))
                .map(
                    strength ->
                        List.of(
                            strength.channel().label(portraits.scanner()),
                            strength.peakVolts(),
                            strength.noiseVolts(),
                            strength.offsetVolts(),
                            strength.snr()))
                .toList()));
    List<Strength> shown =
        InspectCharts.strongest(
            inspection.strengths().stream().filter(strength -> strength.noiseVolts() > 0).toList(),
            MOST_COLUMNS);
    PortraitGrid grid = portraits.grid();
    if (portraits.scanner().isTurning()) {
      door.table(everyAngle(inspection, portraits.scanner()));
    } else if (grid.slabCount() > 1 && !shown.isEmpty()) {
      door.table(
          new Table(
              "MH3D SNR by Slab",
              Stream.concat(
                      Stream.of("slab", grid.slabAxis() + "_mm"),
                      shown.stream()
                          .map(
                              strength ->
                                  "snr_"
                                      + strength
                                          .channel()
                                          .label(portraits.scanner())
                                          .replace(' ', '_')))
                  .toList(),
              IntStream.range(0, grid.slabCount())
                  .mapToObj(
                      slab ->
                          Stream.<Number>concat(
                                  Stream.of(slab + 1, grid.along(grid.slabAxis())[slab]),
                                  shown.stream().map(strength -> strength.snr(slab)))
                              .toList())
                  .toList()));
    }
    door.text(
        inspection.suggested().isEmpty()
            ? "Suggested harmonics: none"
            : "Suggested: harmonics="
                + ranges(inspection.suggested())
                + (shown.isEmpty()
                    ? " (the usual ones; the scan is too small to tell its noise)"
                    : ""));
    inspection.warnings().forEach(door::warn);
    if (inspection.warnings().isEmpty()) {
      door.text("No warnings.");
    }
  }

  /** The strongest channel at each angle. */
  private static Table everyAngle(Inspection inspection, Scanner scanner) {
    Map<Turn, List<Strength>> byTurn =
        inspection.strengths().stream()
            .collect(
                Collectors.groupingBy(
                    strength -> scanner.passes().get(strength.channel().pass()).turn(),
                    LinkedHashMap::new,
                    Collectors.toList()));
    List<List<?>> rows = new ArrayList<>();
    byTurn.forEach(
        (turn, channels) -> {
          Strength best = InspectCharts.strongest(channels, 1).get(0);
          rows.add(
              List.of(
                  turn.degrees(),
                  scanner.unturned(best.channel()).label(scanner.unturned()),
                  best.peakVolts(),
                  best.noiseVolts(),
                  best.snr()));
        });
    return new Table(
        "MH3D SNR by Angle", List.of("angle_deg", "channel", "peak_v", "noise_v", "snr"), rows);
  }

  /** A line that turns has one more column, its angle. */
  public static Table everySlab(Inspection inspection, Portraits portraits) {
    Scanner scanner = portraits.scanner();
    int columns = SLAB_COLUMNS.size() - (scanner.isTurning() ? 0 : 1);
    double[] positions = portraits.grid().along(portraits.grid().slabAxis());
    List<List<?>> rows = new ArrayList<>();
    for (Strength strength : inspection.strengths()) {
      Channel channel = strength.channel();
      for (int slab = 0; slab < positions.length; slab++) {
        rows.add(
            List.of(
                    channel.harmonic(),
                    channel.receiver() + 1,
                    scanner.unturned(channel).pass() + 1,
                    slab + 1,
                    positions[slab],
                    strength.slabPeaksVolts()[slab],
                    strength.noiseVolts(),
                    strength.snr(slab),
                    scanner.passes().get(channel.pass()).turn().degrees())
                .subList(0, columns));
      }
    }
    return new Table("", SLAB_COLUMNS.subList(0, columns), rows);
  }

  /** Ascending numbers as the option harmonics takes them, such as "2-5,7". */
  private static String ranges(List<Integer> numbers) {
    List<String> parts = new ArrayList<>();
    for (int first = 0, end = 1; end <= numbers.size(); end++) {
      if (end == numbers.size() || numbers.get(end) != numbers.get(end - 1) + 1) {
        parts.add(numbers.get(first) + (end - first > 1 ? "-" + numbers.get(end - 1) : ""));
        first = end;
      }
    }
    return String.join(",", parts);
  }
}
