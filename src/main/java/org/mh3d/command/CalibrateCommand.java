package org.mh3d.command;

import java.io.File;
import java.nio.file.Files;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;
import org.mh3d.base.Numbers;
import org.mh3d.base.Vec3;
import org.mh3d.calibration.Calibration;
import org.mh3d.calibration.Gain;
import org.mh3d.command.option.Form;
import org.mh3d.command.option.Style;
import org.mh3d.command.stage.CalibrationOptions;
import org.mh3d.command.support.Door;
import org.mh3d.command.support.Table;
import org.mh3d.io.json.CalibrationJson;
import org.mh3d.portrait.Portraits;
import org.mh3d.report.TracerWords;
import org.mh3d.workflow.Calibrated;
import org.mh3d.workflow.PortraitSource;
import org.mh3d.workflow.StageImage;
import org.mh3d.workflow.StageSetup;
import org.mh3d.workflow.Stages;
import org.scijava.command.Command;
import org.scijava.plugin.Parameter;
import org.scijava.plugin.Plugin;

/** Finds the tracer and the receive chain's gains, and saves them. */
@Plugin(
    type = Command.class,
    headless = true,
    visible = false,
    name = "calibrate",
    label = "Calibrate Harmonics...",
    description =
        "Fits the tracer and each harmonic's gain to a scan of a small sample, and saves them as JSON. With core_diameter it estimates the phases alone, from any scan; core_diameter=fit fits all but the scale to any scan.")
@Form(
    first = {"scan", "portraits", "calibration_ug", "core_diameter", "output"},
    without = "calibration",
    example = "scan=point.mdf output=point.json")
public final class CalibrateCommand extends CalibrationOptions {
  @Parameter(
      label = "Scan",
      required = false,
      style = Style.SEVERAL,
      description = "A scan of a small sample: an MDF file, or a table of harmonics.")
  @Nullable File scan;

  @Parameter(
      label = "Or portraits",
      required = false,
      style = Style.IMAGE,
      description =
          "Portraits in place of a scan: a file, or an open image's title. With neither, the active image is taken.")
  @Nullable String portraits;

  @Parameter(
      label = "Save calibration as",
      style = Style.SAVE + ",extensions:json",
      description = "The JSON file for the calibration.")
  File output;

  @Override
  protected void prepare(Door door) {
    super.prepare(door);
    requireScanOrImage(scan, portraits, door);
  }

  @Override
  protected void execute(Door door) {
    StageImage given = portraitsOf(scan, portraits, door);
    PortraitSource source = given.portraits();
    StageSetup setup = setup(source.image(), door);
    Portraits sample = source.portraits();
    Calibration found = Stages.calibrate(given, setup);
    String json =
        CalibrationJson.document(
            found, source.addTo(setup.workflow().record().of("calibration", sample)).entries());
    outputTo(output).write(file -> Files.writeString(file, json));
    door.text(summary(found) + sample.disturbances().summary());
    door.table(gains(found));
    new Calibrated(sample, found).warnings().forEach(door::warn);
    if (!setup.tracers().get(0).isFromScan() && !found.isQuantitative()) {
      door.warn(
          sample.name()
              + " does not say how much iron its sample holds, so images will be in arbitrary units. Give calibration_ug.");
    }
  }

  private String summary(Calibration found) {
    String iron =
        found.isQuantitative() ? " of " + Numbers.brief(found.ironUg().getAsDouble()) + " µg" : "";
    String sample =
        found
            .samplePositionMm()
            .map(
                at ->
                    "a sample"
                        + iron
                        + " at "
                        + Vec3.of(axis -> Math.rint(100 * at.get(axis)) / 100)
                        + " mm")
            .orElse(found.isFittedToScan() ? "fitted to the scan itself" : "phases alone");
    return output.getName()
        + ": "
        + sample
        + "; "
        + TracerWords.of(found.tracer())
        + drives(found)
        + "; misfit "
        + Numbers.percent(found.misfit())
        + (found.isQuantitative() && found.gainError().isPresent()
            ? "; standard error of amounts "
                + Numbers.brief(Math.ceil(1e4 * found.gainError().getAsDouble()) / 100)
                + "%"
            : "");
  }

  private static String drives(Calibration found) {
    return found.driveAtSampleMt().isEmpty()
        ? ""
        : found.driven(found.scanner()).passes().stream()
            .map(pass -> Numbers.brief(pass.amplitudeMt()) + " mT on " + pass.driveAxis())
            .collect(Collectors.joining(", ", "; the drive there is ", ""));
  }

  private static Table gains(Calibration found) {
    List<List<?>> rows = new ArrayList<>();
    for (Gain gain : found.gains()) {
      rows.add(
          List.of(
              gain.channel().label(found.scanner()),
              gain.volts(),
              Math.toDegrees(gain.phaseRad()),
              Math.toDegrees(gain.lagRad()),
              100 * gain.misfit()));
    }
    return new Table(
        "MH3D Calibration",
        List.of(
            "channel",
            found.isQuantitative() ? "gain_v_per_ug" : "gain",
            "phase_deg",
            "lag_deg",
            "misfit_percent"),
        rows);
  }
}
