package org.mh3d.io.image;

import ij.ImagePlus;
import java.util.Arrays;
import java.util.List;
import java.util.function.Consumer;
import org.mh3d.base.Affine;
import org.mh3d.base.Axis;
import org.mh3d.base.BadInputException;
import org.mh3d.base.Grid;
import org.mh3d.base.Planes;
import org.mh3d.base.Shape;
import org.mh3d.io.medical.Coordinates;
import org.mh3d.measure.Labels;
import org.mh3d.measure.Region;

/** A label image as regions of the image that is measured. */
public final class LabelImages {
  /** In voxels; grids that agree this well are one. */
  private static final double SAME_GRID = 1e-2;

  private static final String REGISTER =
      "If they were drawn on a CT or MRI, measure what overlay makes with that.";

  private LabelImages() {}

  /**
   * Labels that say how they lie, as NIfTI does, are matched by position. Others must have the
   * image's size, and are matched voxel by voxel.
   */
  public static List<Region> regions(ImagePlus labels, CheckedIron iron, Consumer<String> warn) {
    Hyperstack image = iron.image();
    Placement placement = iron.placement();
    String name = labels.getTitle();
    if (labels.getBitDepth() == 24 || labels.getNSlices() != labels.getStackSize()) {
      throw new BadInputException(
          name
              + " has colours, channels or frames. Give one stack with a whole number for each organ.");
    }
    Shape own = new Shape(labels.getWidth(), labels.getHeight(), labels.getNSlices());
    Shape shape = image.grid().shape();
    Placement theirs = Placement.of(labels);
    if (theirs.coordinates() == Coordinates.OWN || placement.coordinates() == Coordinates.OWN) {
      Shape shown = new Shape(image.columns().size(), image.rows().size(), image.slices().size());
      if (!own.equals(shown)) {
        throw new BadInputException(
            "%s (%s voxels) cannot be laid on %s (%s), since one does not say how it lies. Draw the labels on that image, or export both as NIfTI."
                .formatted(name, own, image.title(), shown));
      }
      return Labels.regions(name, values(labels, image.sliceAxis(), shape), shape, Affine.IDENTITY);
    }
    Axis across = Hyperstack.sliceAxisIn(ImagePluses.record(labels)).orElse(Axis.Z);
    Grid grid = ImagePluses.grid(labels, across, ImagePluses.record(labels));
    Affine toLabels =
        theirs
            .toRas()
            .after(Affine.of(grid))
            .inverse()
            .after(placement.toRas())
            .after(Affine.of(image.grid()));
    List<Region> regions =
        Labels.regions(name, values(labels, across, grid.shape()), shape, toLabels);
    if (regions.stream().allMatch(region -> region.voxels().length == 0)) {
      throw new BadInputException(
          "The labels of " + name + " lie outside " + image.title() + ". " + REGISTER);
    }
    if (!isWhole(toLabels) && image.record().get(FusedView.MOTION_KEY).isEmpty()) {
      warn.accept(
          name
              + " has another grid than "
              + image.title()
              + ", and is matched by position. "
              + REGISTER);
    }
    return regions;
  }

  /** Whether voxels fall on voxels, as they do for a crop or with the axes in another order. */
  private static boolean isWhole(Affine map) {
    return Arrays.stream(map.rows())
        .allMatch(entry -> Math.abs(entry - Math.rint(entry)) < SAME_GRID);
  }

  private static Planes values(ImagePlus labels, Axis across, Shape shape) {
    if (across == Axis.Z) {
      return Planes.of(shape, z -> ImagePluses.pixels(labels, z + 1));
    }
    Planes values = Planes.zeros(shape);
    for (int slice = 0; slice < labels.getNSlices(); slice++) {
      Slices.set(values, across, slice, ImagePluses.pixels(labels, slice + 1));
    }
    return values;
  }
}
