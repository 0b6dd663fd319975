package org.mh3d.command;

import java.io.File;
import java.util.Optional;
import org.jspecify.annotations.Nullable;
import org.mh3d.base.Axis;
import org.mh3d.base.BadInputException;
import org.mh3d.base.Vec3;
import org.mh3d.command.option.Form;
import org.mh3d.command.option.Style;
import org.mh3d.command.option.Values;
import org.mh3d.command.stage.MeshOptions;
import org.mh3d.command.support.Door;
import org.mh3d.workflow.Recording;
import org.mh3d.workflow.StageImage;
import org.mh3d.workflow.Stages;
import org.scijava.command.Command;
import org.scijava.plugin.Parameter;
import org.scijava.plugin.Plugin;

/** The point-spread function of each harmonic. */
@Plugin(
    type = Command.class,
    headless = true,
    visible = false,
    name = "psf",
    label = "Generate Harmonic PSFs...",
    description =
        "Samples each harmonic's point-spread function, for a scan or for scanner values, from a calibration or a core diameter.")
@Form(
    first = {"scan", "calibration", "core_diameter", "psf_kind"},
    without = {"background", "frames"},
    example = "scan=mouse.mdf calibration=point.json output=psf.tif")
public final class PsfCommand extends MeshOptions {
  @Parameter(
      label = "Scan",
      required = false,
      style = Style.OPEN,
      description =
          "The scan that the PSFs are for; it sets their extent and their mesh. With none, the scanner is the calibration's, or that of gradient, drive_amplitude and drive_axis.")
  @Nullable File scan;

  @Parameter(
      label = "Save PSFs as",
      required = false,
      style = Style.RESULT + Style.TIFF,
      description = "The TIFF file for the PSFs. In ImageJ it may be left out.")
  @Nullable File output;

  @Parameter(
      label = "Field of view x,y,z (mm)",
      required = false,
      description =
          "With no scan: the field of view that the PSFs have to serve, as x,y,z in mm. Default: the calibration scan's, or as far as the selection field changes by 20 mT.")
  @Nullable String fieldOfView;

  @Parameter(
      label = "All components",
      required = false,
      description =
          "Makes the PSFs of bx, by and bz, as a coil map with three components needs them. Otherwise only the one along each receive axis is made.")
  boolean allComponents;

  @Override
  protected void prepare(Door door) {
    super.prepare(door);
    requireCalibration();
    if (scan != null && given(fieldOfView).isPresent()) {
      throw new BadInputException("Both scan and field_of_view are given; keep one.");
    }
    if (scan == null && (options().isGiven("region") || options().isGiven("flip"))) {
      throw new BadInputException(
          "region and flip are for estimating phases from a scan; give scan, or leave them out.");
    }
    spanMm();
  }

  @Override
  protected void execute(Door door) {
    StageImage shown =
        Stages.psf(
            Optional.ofNullable(scan).map(this::scanRequest).map(Recording::of),
            setup(Optional.empty(), door).withPsfs(psfRequest(allComponents), spanMm()));
    deliver(shown.hyperstack(), output, door);
    door.text(shown.summary());
    shown.warnings().forEach(door::warn);
  }

  private Optional<Vec3> spanMm() {
    Optional<Vec3> span = given(fieldOfView).map(text -> Values.vector("field_of_view", text));
    if (span.isPresent() && Axis.ALL.stream().anyMatch(axis -> span.get().get(axis) < 0)) {
      throw Values.refusal(
          "field_of_view", String.valueOf(fieldOfView), "give lengths of 0 or more");
    }
    return span;
  }
}
