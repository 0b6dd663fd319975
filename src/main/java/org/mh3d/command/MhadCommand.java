package org.mh3d.command;

import java.io.File;
import org.jspecify.annotations.Nullable;
import org.mh3d.command.option.Form;
import org.mh3d.command.option.Style;
import org.mh3d.command.option.Values;
import org.mh3d.command.stage.CalibrationOptions;
import org.mh3d.command.support.Door;
import org.mh3d.reconstruction.mhad.MhadKernel;
import org.mh3d.reconstruction.mhad.MhadSettings;
import org.mh3d.workflow.StageImage;
import org.mh3d.workflow.Stages;
import org.scijava.command.Command;
import org.scijava.plugin.Parameter;
import org.scijava.plugin.Plugin;

/** From portraits to the native image, by anti-differentiation along the drive. */
@Plugin(
    type = Command.class,
    headless = true,
    visible = false,
    name = "mhad",
    label = "MHAD Native Image...",
    description =
        "Integrates the harmonics along the drive into the native (X-space-like) image: a quick look, with no deconvolution.")
@Form(
    first = {"scan", "portraits", "calibration"},
    without = {"calibration_error", "coil", "drive_field", "selection_field"},
    example = "scan=mouse.mdf calibration=point.mdf output=mouse-native.tif")
public final class MhadCommand extends CalibrationOptions {
  @Parameter(
      label = "Scan",
      required = false,
      style = Style.OPEN,
      description = "The scan: an MDF file, or a table of harmonics. Give this or portraits.")
  @Nullable File scan;

  @Parameter(
      label = "Portraits",
      required = false,
      style = Style.IMAGE,
      description =
          "Portraits in place of a scan: a file, or an open image's title. Default: the active image.")
  @Nullable String portraits;

  @Parameter(
      label = "Save image as",
      required = false,
      style = Style.RESULT + Style.TIFF,
      description = "The TIFF file for the native image. In ImageJ it may be left out.")
  @Nullable File output;

  @Parameter(
      label = "Kernel",
      required = false,
      choices = {"exact", "fourier"},
      description =
          "exact integrates over the drive's excursion, and holds at any amplitude; fourier is the paper's form, for a weak drive and dense slabs.")
  String kernel = "exact";

  @Parameter(
      label = "Smoothness λ",
      required = false,
      style = Style.POSITIVE,
      description =
          "The weight of the image's curvature (exact) or of its square (fourier). Raise it for a noisy scan.")
  double lambda = MhadSettings.DEFAULT.lambda();

  @Parameter(
      label = "Baseline",
      required = false,
      choices = {"tails", "zero"},
      description =
          "Each line along the drive lacks a constant. tails estimates it from the sources' tails; zero makes the line's ends average zero, as X-space does.")
  String baseline = "tails";

  @Override
  protected void prepare(Door door) {
    super.prepare(door);
    requireScanOrImage(scan, portraits, door);
  }

  @Override
  protected void execute(Door door) {
    StageImage source = portraitsOf(scan, portraits, door);
    MhadSettings settings =
        new MhadSettings(
            Values.constant(MhadKernel.class, kernel), lambda, baseline.equals("tails"));
    StageImage shown = Stages.mhad(source, setup(source.portraits().image(), door), settings);
    shown.warnings().forEach(door::warn);
    deliver(shown.hyperstack(), output, door);
  }
}
