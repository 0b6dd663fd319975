package org.mh3d.command;

import java.io.File;
import java.util.Collections;
import java.util.List;
import java.util.Objects;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;
import org.mh3d.base.Panel;
import org.mh3d.command.inspect.InspectCharts;
import org.mh3d.command.inspect.InspectReport;
import org.mh3d.command.option.Form;
import org.mh3d.command.option.Style;
import org.mh3d.command.stage.PortraitOptions;
import org.mh3d.command.support.Door;
import org.mh3d.inspection.Inspection;
import org.mh3d.inspection.Spectrum;
import org.mh3d.io.ScanFile;
import org.mh3d.io.figure.Figures;
import org.mh3d.io.image.ProjectionFigure;
import org.mh3d.portrait.FilteredScan;
import org.mh3d.portrait.PortraitSettings;
import org.mh3d.portrait.Portraits;
import org.mh3d.portrait.raster.RasterSummary;
import org.mh3d.scan.Scan;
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
public final class InspectCommand extends PortraitOptions {
  private static final int FORMAT_VERSION = 1;
  private static final int MOST_HARMONICS = 31;

  @Parameter(
      label = "Scan",
      style = Style.SEVERAL,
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
      style = Style.SAVE + Style.PNG,
      description = "A PNG file for the plots of the trajectory, the spectrum and the SNR.")
  @Nullable File plots;

  @Override
  protected void execute(Door door) {
    try (ScanFile file = scanRequest(Objects.requireNonNull(scan)).open()) {
      Scan recorded = file.scan();
      door.text(InspectReport.summary(file));
      Supplier<List<Panel.Chart>> trajectory =
          () ->
              List.of(
                  InspectCharts.path(recorded.trajectory()),
                  InspectCharts.focusOverTime(recorded.trajectory()));
      // Before the raster is looked for, so that these explain a trajectory that is refused.
      InspectReport.show(trajectory, door);
      door.text(InspectReport.summary(RasterSummary.of(recorded), recorded));

      PortraitSettings settings = filterRequest().settings();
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
      InspectReport.show(signal, door);
      InspectReport.findings(inspection, portraits, door);
      if (output != null) {
        outputTo(output)
            .write(
                InspectReport.everySlab(inspection, portraits).csv(name(), FORMAT_VERSION)
                    ::writeTo);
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
}
