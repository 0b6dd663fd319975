package org.mh3d.command;

import java.io.File;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Objects;
import java.util.function.Supplier;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.mh3d.base.Axis;
import org.mh3d.base.Numbers;
import org.mh3d.command.option.Form;
import org.mh3d.command.option.Style;
import org.mh3d.experiment.Panel;
import org.mh3d.inspection.Inspection;
import org.mh3d.inspection.Spectrum;
import org.mh3d.inspection.Strength;
import org.mh3d.io.ScanFile;
import org.mh3d.io.figure.Charts;
import org.mh3d.io.figure.Figures;
import org.mh3d.io.image.ProjectionFigure;
import org.mh3d.portrait.FilteredScan;
import org.mh3d.portrait.PortraitGrid;
import org.mh3d.portrait.PortraitSettings;
import org.mh3d.portrait.Portraits;
import org.mh3d.portrait.raster.RasterSummary;
import org.mh3d.scan.Channel;
import org.mh3d.scan.Scan;
import org.mh3d.scan.Scanner;
import org.scijava.command.Command;
import org.scijava.plugin.Parameter;
import org.scijava.plugin.Plugin;

/** What a scan holds, and what is wrong with it. */
@Plugin(
    type = Command.class,
    headless = true,
    visible = false,
    name = "inspect",
    label = "Inspect MPI Scan...",
    description =
        "Shows a scan's scanner, trajectory, spectrum and SNR, suggests harmonics, and warns of clipping, background, phase drift and bad slabs.")
@Form(
    first = {"scan"},
    without = {"background"},
    example = "scan=mouse.mdf")
public final class InspectCommand extends PortraitCommand {
  private static final int FORMAT_VERSION = 1;
  private static final int MOST_HARMONICS = 31;
  private static final int MOST_COLUMNS = 8;
  private static final int PLOT_WIDTH = 440;
  private static final int PLOT_HEIGHT = 300;

  @Parameter(
      label = "Scan",
      style = Style.OPEN,
      description =
          "The scan to look at: an MDF file or a lock-in table. It may have stopped part of the way.")
  @Nullable File scan;

  @Parameter(
      label = "Save table as",
      required = false,
      style = Style.SAVE + ",extensions:csv",
      description = "A CSV file for the SNR of each harmonic in each slab.")
  @Nullable File output;

  @Parameter(
      label = "Save plots as",
      required = false,
      style = Style.SAVE + ",extensions:png",
      description = "A PNG file for the plots of the trajectory, the spectrum and the SNR.")
  @Nullable File plots;

  @Override
  protected void execute(Door door) {
    try (ScanFile file = openScan(Objects.requireNonNull(scan).toPath())) {
      Scan recorded = file.scan();
      door.text(summary(file));
      Supplier<List<Panel.Chart>> trajectory =
          () ->
              List.of(
                  InspectCharts.path(recorded.trajectory()),
                  InspectCharts.focusOverTime(recorded.trajectory()));
      // Before the raster is looked for, so that these explain a trajectory that is refused.
      show(trajectory, door);
      door.text(summary(RasterSummary.of(recorded), recorded));

      PortraitSettings settings = portraitSettings();
      List<Integer> harmonics =
          settings.harmonics().isEmpty()
              ? recorded.signal().harmonics().stream().limit(MOST_HARMONICS).toList()
              : settings.harmonics();
      FilteredScan bands =
          FilteredScan.of(recorded, settings.withHarmonics(harmonics), door.progress());
      Portraits portraits = bands.gridded(door.progress());
      Inspection inspection =
          Inspection.of(recorded, file.digitised(), bands, portraits, door.progress());

      Supplier<List<Panel.Chart>> signal =
          () ->
              List.of(
                  InspectCharts.spectrum(
                      Spectrum.of(recorded, Collections.max(harmonics)), harmonics, bands.window()),
                  InspectCharts.strengths(inspection.strengths(), portraits));
      show(signal, door);
      report(inspection, portraits, door);
      if (output != null) {
        outputTo(output)
            .write(everySlab(inspection, portraits).csv(name(), FORMAT_VERSION)::writeTo);
      }
      if (plots != null) {
        outputTo(plots)
            .write(
                path ->
                    ProjectionFigure.write(
                        Figures.draw(
                            List.of(List.copyOf(trajectory.get()), List.copyOf(signal.get()))),
                        path));
      }
    }
  }

  private static void show(Supplier<List<Panel.Chart>> charts, Door door) {
    for (Panel.Chart chart : door.showsImages() ? charts.get() : List.<Panel.Chart>of()) {
      door.plot(
          () -> {
            ij.gui.Plot plot = Charts.plot(chart);
            plot.setFrameSize(PLOT_WIDTH, PLOT_HEIGHT);
            return plot;
          });
    }
  }

  private static String summary(ScanFile file) {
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
            + scanner.passes().stream()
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

  private static String summary(RasterSummary raster, Scan scan) {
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

  private static void report(Inspection inspection, Portraits portraits, Door door) {
    door.table(
        new Table(
            "MH3D Harmonics",
            List.of("channel", "peak_v", "noise_v", "offset_v", "snr"),
            inspection.strengths().stream()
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
    if (grid.slabCount() > 1 && !shown.isEmpty()) {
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

  private static Table everySlab(Inspection inspection, Portraits portraits) {
    double[] positions = portraits.grid().along(portraits.grid().slabAxis());
    List<List<?>> rows = new ArrayList<>();
    for (Strength strength : inspection.strengths()) {
      Channel channel = strength.channel();
      for (int slab = 0; slab < positions.length; slab++) {
        rows.add(
            List.of(
                channel.harmonic(),
                channel.receiver() + 1,
                channel.pass() + 1,
                slab + 1,
                positions[slab],
                strength.slabPeaksVolts()[slab],
                strength.noiseVolts(),
                strength.snr(slab)));
      }
    }
    return new Table(
        "",
        List.of("harmonic", "receiver", "pass", "slab", "slab_mm", "peak_v", "noise_v", "snr"),
        rows);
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
