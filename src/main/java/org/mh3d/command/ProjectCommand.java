package org.mh3d.command;

import ij.ImagePlus;
import java.awt.image.BufferedImage;
import java.io.File;
import org.jspecify.annotations.Nullable;
import org.mh3d.base.ColourScale;
import org.mh3d.command.option.Form;
import org.mh3d.command.option.Style;
import org.mh3d.command.support.Door;
import org.mh3d.command.support.Mh3dCommand;
import org.mh3d.io.image.Hyperstack;
import org.mh3d.io.image.ImagePluses;
import org.mh3d.io.image.ProjectionFigure;
import org.mh3d.report.SourceColours;
import org.mh3d.workflow.Titles;
import org.scijava.command.Command;
import org.scijava.plugin.Parameter;
import org.scijava.plugin.Plugin;

/** Maximum-intensity projections of an image. */
@Plugin(
    type = Command.class,
    headless = true,
    visible = false,
    name = "project",
    label = "Show Projections...",
    description =
        "Draws the three maximum-intensity projections of an iron image, at true aspect and with scale and colour bars.")
@Form(
    first = {"image", "log_scale", "output"},
    without = "threads",
    example = "image=vials.tif output=vials.png")
public final class ProjectCommand extends Mh3dCommand {
  @Parameter(
      label = "Iron image",
      required = false,
      style = Style.IMAGE,
      description =
          "The image to project: a file, or an open image's title. Default: the active image.")
  @Nullable String image;

  @Parameter(
      label = "Log scale",
      required = false,
      description =
          "Spreads the colours over the four decades below the peak. Default: a range and a scale that show all certain sources.")
  boolean logScale;

  @Parameter(
      label = "Save figure as",
      required = false,
      style = Style.RESULT + Style.PNG,
      description = "A PNG file for the figure.")
  @Nullable File output;

  @Override
  protected void prepare(Door door) {
    requireImage(image, door, "Give image=FILE, or open an iron image.");
  }

  @Override
  protected void execute(Door door) {
    ImagePlus shown = orActive(image, door);
    Hyperstack stack = ImagePluses.read(shown);
    BufferedImage figure =
        ProjectionFigure.draw(
            stack,
            logScale ? ColourScale.fourDecades(stack.peak(0)) : SourceColours.of(stack, shown));
    if (output != null) {
      outputTo(output).write(path -> ProjectionFigure.write(figure, path));
    }
    door.picture(() -> new ImagePlus(Titles.of(stack.title(), "projections"), figure));
  }
}
