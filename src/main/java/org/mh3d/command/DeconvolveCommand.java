package org.mh3d.command;

import ij.ImagePlus;
import java.util.Optional;
import org.jspecify.annotations.Nullable;
import org.mh3d.base.BadInputException;
import org.mh3d.command.option.Form;
import org.mh3d.command.option.Style;
import org.mh3d.command.stage.OutputOptions;
import org.mh3d.command.support.Door;
import org.mh3d.physics.PsfKind;
import org.mh3d.workflow.StageImage;
import org.mh3d.workflow.StageSetup;
import org.mh3d.workflow.Stages;
import org.mh3d.workflow.Workflow;
import org.scijava.command.Command;
import org.scijava.plugin.Parameter;
import org.scijava.plugin.Plugin;

/** From portraits, as they were edited, to an image of iron. */
@Plugin(
    type = Command.class,
    headless = true,
    visible = false,
    name = "deconvolve",
    label = "MH3D Deconvolution...",
    description = "Turns harmonic portraits, as you have edited them, into a 3D image of iron.")
@Form(
    first = {"portraits", "calibration", "psf"},
    without = {"window", "frames", "background", "remove_offset", "stepped", "method"},
    example = "portraits=mouse-portraits.tif calibration=point.json output=mouse.tif")
public final class DeconvolveCommand extends OutputOptions {
  @Parameter(
      label = "Portraits",
      required = false,
      style = Style.IMAGE,
      description =
          "The portraits: a file, or an open image's title. A calibrated stack from elsewhere needs the scanner values too. Default: the active image.")
  @Nullable String portraits;

  @Parameter(
      label = "PSFs",
      required = false,
      style = Style.IMAGE,
      description =
          "PSFs that the psf command made: a file, or an open image's title. Default: computed from the calibration, or from the one that the portraits were built with.")
  @Nullable String psf;

  @Override
  protected void prepare(Door door) {
    super.prepare(door);
    requireImage(portraits, door, "Give portraits=FILE, or open harmonic portraits.");
    given(psf).ifPresent(any -> requireOneTracer("psf"));
    if (given(psf).isPresent() && kind() != PsfKind.EXACT) {
      throw new BadInputException(
          "Both psf and psf_kind are given; keep one. PSFs from an image are of the kind that they were made as.");
    }
  }

  @Override
  protected void execute(Door door) {
    Workflow workflow = workflow(door);
    StageImage source = portraitsIn(portraits, door);
    Optional<ImagePlus> shown = source.portraits().image();
    StageSetup setup =
        new StageSetup(
            workflow,
            calibrationRequests(shown, door),
            solveRequest(shown, door),
            given(psf).map(door::openImage),
            Optional.empty());
    deliver(Stages.deconvolve(source, setup).iron(), door);
  }
}
