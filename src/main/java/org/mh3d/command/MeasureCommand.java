package org.mh3d.command;

import ij.ImagePlus;
import ij.gui.Roi;
import java.io.File;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import org.jspecify.annotations.Nullable;
import org.mh3d.base.BadInputException;
import org.mh3d.base.Numbers;
import org.mh3d.base.Planes;
import org.mh3d.base.Vec3;
import org.mh3d.base.Volume;
import org.mh3d.command.option.Form;
import org.mh3d.command.option.Style;
import org.mh3d.command.support.Door;
import org.mh3d.command.support.Mh3dCommand;
import org.mh3d.command.support.RegionChoice;
import org.mh3d.command.support.Table;
import org.mh3d.io.image.CheckedIron;
import org.mh3d.io.image.Hyperstack;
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

  /** Regions with less than this share of the iron may well be another image's. */
  private static final double LITTLE = 0.02;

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
    CheckedIron checked = CheckedIron.read(shown);
    Hyperstack stack = checked.image();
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
    Table table = table(checked, chosen);
    if (output != null) {
      outputTo(output).write(table.csv(name(), FORMAT_VERSION)::writeTo);
    }
    door.table(table);
    door.text(
        stack.title()
            + " was measured in "
            + RegionChoice.describe(given(regions), outlines, chosen)
            + ".");
    checked.warnings().forEach(door::warn);
    if (!outlines.isEmpty()) {
      missedIron(meanOverFrames(stack), chosen).ifPresent(door::warn);
    }
    if (given(regions).isEmpty() && RegionChoice.isIgnored(shown.getRoi(), outlines)) {
      door.warn(
          "The area drawn on " + stack.title() + " was not used; regions=selection measures it.");
    }
  }

  private static Optional<String> missedIron(Volume image, List<Region> chosen) {
    double held = Measurement.of(image, chosen).stream().mapToDouble(Measurement::iron).sum();
    double all = image.values().sum();
    return held < LITTLE * all
        ? Optional.of(
            "The regions miss nearly all the iron: they hold %s of %s. If they are left from another image, draw them again, or give regions=auto."
                .formatted(Numbers.brief(held), Numbers.brief(all)))
        : Optional.empty();
  }

  /** A series is measured in one set of regions, so that a source keeps its name. */
  private static Volume meanOverFrames(Hyperstack stack) {
    Planes mean = Planes.zeros(stack.grid().shape());
    for (Hyperstack.Layer frame : stack.layers()) {
      mean = mean.plus(1.0 / stack.frames(), frame.values());
    }
    return new Volume(stack.grid(), mean);
  }

  private static Table table(CheckedIron checked, List<Region> chosen) {
    Hyperstack stack = checked.image();
    String unit = stack.unit().matches("(?i)[µμu]g") ? "ug" : "au";
    List<List<?>> rows = new ArrayList<>();
    for (int frame = 0; frame < stack.frames(); frame++) {
      for (Measurement m : Measurement.of(stack.volume(frame), chosen)) {
        Vec3 centre =
            Vec3.of(
                axis ->
                    checked.flattened() && axis == stack.sliceAxis()
                        ? Double.NaN
                        : m.centreMm().get(axis));
        rows.add(
            List.of(
                m.iron(),
                centre.x(),
                centre.y(),
                centre.z(),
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
