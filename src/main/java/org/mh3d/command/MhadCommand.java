package org.mh3d.command;

import java.io.File;
import java.util.Optional;
import java.util.Set;
import org.jspecify.annotations.Nullable;
import org.mh3d.base.Numbers;
import org.mh3d.base.Volume;
import org.mh3d.calibration.Calibration;
import org.mh3d.calibration.phase.PhaseCalibration;
import org.mh3d.command.option.Form;
import org.mh3d.command.option.Style;
import org.mh3d.command.option.Values;
import org.mh3d.io.image.Hyperstack;
import org.mh3d.physics.Tracer;
import org.mh3d.reconstruction.mhad.Mhad;
import org.mh3d.reconstruction.mhad.MhadKernel;
import org.mh3d.reconstruction.mhad.MhadSettings;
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
    without = {"coil"},
    example = "scan=mouse.mdf calibration=point.mdf output=mouse-native.tif")
public final class MhadCommand extends CalibratedCommand {
  private static final String CONTENT = "native image";

  /** A point source peaks at its iron, but a sum over voxels is no amount. */
  private static final String UNIT = "µg-equivalent";

  /**
   * With no calibration the tracer sets only the phases' signs, the mesh and the lines' constants.
   */
  private static final double USUAL_CORE_NM = 22;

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
    portraits = imageUnlessScan(scan, portraits, door);
  }

  @Override
  protected void execute(Door door) {
    hashInputs();
    PortraitSource source = portraitsFrom(scan, portraits, door);
    boolean assumed = !hasCalibration() && source.calibration().isEmpty();
    if (assumed && calibrationUg != null) {
      throw noCalibration();
    }
    Calibrated data =
        assumed
            ? matched(
                source,
                PhaseCalibration.estimate(
                    source.portraits(), Tracer.ideal(USUAL_CORE_NM), Optional.empty(), Set.of()))
            : calibrated(source, door);
    Calibration known = data.calibration();
    Volume image =
        Mhad.nativeImage(
            known.correct(data.portraits()),
            known,
            new MhadSettings(
                Values.constant(MhadKernel.class, kernel), lambda, baseline.equals("tails")),
            door.progress());
    if (assumed) {
      door.warn(
          "With no calibration, the phases are estimated from the scan and the cores are taken to be "
              + Numbers.brief(USUAL_CORE_NM)
              + " nm. Give calibration or core_diameter to do better.");
    }
    data.warnings().forEach(door::warn);
    deliver(
        Hyperstack.of(
                title(source.portraits().name(), "native"),
                image,
                known.isQuantitative() ? UNIT : Hyperstack.ARBITRARY,
                source.addTo(record(CONTENT, data)))
            .seenBy(data.portraits().scanner()),
        output,
        door);
  }
}
