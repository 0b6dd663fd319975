package org.mh3d.command;

import java.io.File;
import java.util.List;
import java.util.Optional;
import org.jspecify.annotations.Nullable;
import org.mh3d.base.BadInputException;
import org.mh3d.command.option.Form;
import org.mh3d.command.option.Style;
import org.mh3d.command.stage.CalibrationOptions;
import org.mh3d.command.support.Door;
import org.mh3d.workflow.Recording;
import org.mh3d.workflow.StageImage;
import org.mh3d.workflow.StageSetup;
import org.mh3d.workflow.Stages;
import org.scijava.command.Command;
import org.scijava.plugin.Parameter;
import org.scijava.plugin.Plugin;

/** From a raw scan to its harmonic portraits. */
@Plugin(
    type = Command.class,
    headless = true,
    visible = false,
    name = "portraits",
    label = "Build Harmonic Portraits...",
    description =
        "Filters a scan into one image for each harmonic, to look at and mend before solving. With a calibration, the signal is turned into the in-phase channels.")
@Form(
    first = {"scan", "calibration"},
    example = "scan=mouse.mdf calibration=point.json output=mouse-portraits.tif")
public final class PortraitsCommand extends CalibrationOptions {
  @Parameter(
      label = "Scan",
      style = Style.SEVERAL,
      description =
          "The scan: an MDF file, or a table of harmonics. It may have stopped part of the way.")
  File scan;

  @Parameter(
      label = "Save portraits as",
      required = false,
      style = Style.RESULT + Style.TIFF,
      description = "The TIFF file for the portraits. In ImageJ it may be left out.")
  @Nullable File output;

  @Override
  protected void prepare(Door door) {
    super.prepare(door);
    for (String option :
        List.of("calibration_ug", "calibration_error", "coil", "drive_field", "selection_field")) {
      if (!options().isGiven("calibration") && options().isGiven(option)) {
        throw new BadInputException(
            "The option "
                + option
                + " bears on portraits only through their calibration; give calibration too, or leave it out.");
      }
    }
  }

  @Override
  protected void execute(Door door) {
    StageSetup setup = setup(Optional.empty(), door);
    StageImage shown = Stages.portraits(Recording.of(scanRequest(scan)), setup);
    deliver(shown.hyperstack(), output, door);
    door.text(shown.summary());
    shown.warnings().forEach(door::warn);
  }
}
