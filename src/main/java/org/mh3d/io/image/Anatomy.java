package org.mh3d.io.image;

import ij.ImagePlus;
import org.mh3d.base.Axis;
import org.mh3d.base.Grid;

/** A CT or MRI, with where its voxels lie. Of several channels or frames, the shown one counts. */
public record Anatomy(ImagePlus image, Grid grid, Placement placement) {
  public static Anatomy of(ImagePlus image) {
    return new Anatomy(
        image, ImagePluses.grid(image, Axis.Z, ImagePluses.record(image)), Placement.of(image));
  }
}
