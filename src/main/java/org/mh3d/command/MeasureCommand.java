package org.mh3d.command;

import ij.ImagePlus;
import ij.gui.Roi;
import java.io.File;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import org.jspecify.annotations.Nullable;
import org.mh3d.base.BadInputException;
import org.mh3d.base.Planes;
import org.mh3d.base.Volume;
import org.mh3d.command.option.Form;
import org.mh3d.command.option.Style;
import org.mh3d.io.image.Hyperstack;
import org.mh3d.io.image.ImagePluses;
import org.mh3d.io.image.RoiRegions;
import org.mh3d.measure.Measurement;
import org.mh3d.measure.Region;
import org.mh3d.measure.SourceFinder;
import org.scijava.command.Command;
import org.scijava.plugin.Parameter;
import org.scijava.plugin.Plugin;

/** The iron, centre and width of each source or region. */
@Plugin(
    type = Command.class,
    headless = true,
    visible = false,
    name = "measure",
    label = "Measure Iron...",
    description =
        "Lists the iron, centre and width of each source of an iron image, or of each region that you give.")
@Form(
    first = {"image", "regions", "output"},
    example = "image=vials.tif output=vials.csv")
public final class MeasureCommand extends Mh3dCommand {
  private static final int FORMAT_VERSION = 1;

  /** Of the images that carry a record, those whose sum is iron. */
  private static final List<String> AMOUNTS = List.of("iron", SimulateCommand.CONTENT);

  @Parameter(
      label = "Iron image",
      required = false,
      style = Style.IMAGE,
      description =
          "The image to measure: a file, or an open image's title. Default: the active image.")
  @Nullable String image;

  @Parameter(
      label = "Regions",
      required = false,
      style = Style.OPEN,
      description =
          "auto finds the sources; manager takes the ROI Manager's regions; selection takes the area drawn on the image; or give a .roi or .zip file. Default: the ROI Manager if it holds regions, else auto.")
  @Nullable String regions;

  @Parameter(
      label = "Save table as",
      required = false,
      style = Style.SAVE + ",extensions:csv",
      description = "A CSV file for the table.")
  @Nullable File output;

  @Parameter(
      label = "Region depth",
      required = false,
      choices = {"stack", "slice"},
      description =
          "stack measures each outline through all slices; slice only on the slice that it was drawn on. Outlines with one name make one region.")
  String extent = "stack";

  @Parameter(
      label = "Smallest source (µg)",
      required = false,
      min = "0",
      description =
          "The least iron of a source that is found automatically. Default: 0.2% of the largest source, or more in a noisy image.")
  @Nullable Double minimumUg;

  @Override
  protected void prepare(Door door) {
    image =
        given(image)
            .or(door::activeImage)
            .orElseThrow(() -> new BadInputException("Give image=FILE, or open an iron image."));
  }

  @Override
  protected void execute(Door door) {
    ImagePlus shown = door.openImage(Objects.requireNonNull(image));
    Hyperstack stack = amounts(shown);
    List<Roi> outlines =
        given(regions)
            .map(typed -> RegionChoice.outlines(typed, shown.getRoi(), door))
            .orElseGet(door::regions);
    if (minimumUg != null && !outlines.isEmpty()) {
      throw new BadInputException(
          "minimum_ug applies to sources that are found automatically, and regions are given. Leave it out, or give regions=auto.");
    }
    List<Region> chosen =
        outlines.isEmpty()
            ? SourceFinder.find(meanOverFrames(stack), optional(minimumUg))
            : RoiRegions.of(outlines, shown, stack, extent.equals("stack"));
    if (chosen.isEmpty()) {
      door.warn("No source was found in " + stack.title() + ".");
    }
    Table table = table(stack, chosen);
    if (output != null) {
      outputTo(output).write(table.csv(name(), FORMAT_VERSION)::writeTo);
    }
    door.table(table);
  }

  private static Hyperstack amounts(ImagePlus shown) {
    String content = ImagePluses.record(shown).get("content").orElse("iron");
    if (!AMOUNTS.contains(content)) {
      throw new BadInputException(
          "%s holds no amounts of iron (its content is \"%s\"), so a region's sum means nothing. Measure what reconstruct or deconvolve gives."
              .formatted(shown.getTitle(), content));
    }
    if (shown.getNChannels() > 1) {
      throw new BadInputException(
          "%s has %s channels; give an iron image, which has one."
              .formatted(shown.getTitle(), shown.getNChannels()));
    }
    return ImagePluses.read(shown);
  }

  /** A series is measured in one set of regions, so that a source keeps its name. */
  private static Volume meanOverFrames(Hyperstack stack) {
    Planes mean = Planes.zeros(stack.grid().shape());
    for (Hyperstack.Layer frame : stack.layers()) {
      mean = mean.plus(1.0 / stack.frames(), frame.values());
    }
    return new Volume(stack.grid(), mean);
  }

  private static Table table(Hyperstack stack, List<Region> chosen) {
    String unit = stack.unit().matches("(?i)[µμu]g") ? "ug" : "au";
    List<List<?>> rows = new ArrayList<>();
    for (int frame = 0; frame < stack.frames(); frame++) {
      for (Measurement m : Measurement.of(stack.volume(frame), chosen)) {
        rows.add(
            List.of(
                m.iron(),
                m.centreMm().x(),
                m.centreMm().y(),
                m.centreMm().z(),
                m.fwhmMm().x(),
                m.fwhmMm().y(),
                m.fwhmMm().z(),
                m.peak(),
                m.voxels(),
                m.name(),
                frame + 1,
                stack.title()));
      }
    }
    return new Table(
        "Results",
        List.of(
            "iron_" + unit,
            "x_mm",
            "y_mm",
            "z_mm",
            "fwhm_x_mm",
            "fwhm_y_mm",
            "fwhm_z_mm",
            "peak_" + unit,
            "voxels",
            "region",
            "frame",
            "image"),
        rows);
  }
}
