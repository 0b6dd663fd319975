package org.mh3d.io.image;

import ij.ImagePlus;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import org.mh3d.base.Axis;
import org.mh3d.base.Grid;
import org.mh3d.base.Memory;
import org.mh3d.base.Planes;

/** A CT or MRI, with where its voxels lie. Of several channels or frames, the shown one counts. */
public record Anatomy(ImagePlus image, Grid grid, Placement placement) {
  public static Anatomy of(ImagePlus shown) {
    ImagePlus image = ImagePluses.asVolume(shown);
    return new Anatomy(
        image, ImagePluses.grid(image, Axis.Z, ImagePluses.record(image)), Placement.of(image));
  }

  /** Its calibrated values, on the image's own arrays where it is 32-bit. */
  public Planes values() {
    Memory.require(
        2.0 * Float.BYTES * (double) grid.shape().voxels(), image.getTitle(), "Crop or bin it");
    float[][] planes = new float[grid.z().size()][];
    Arrays.setAll(
        planes,
        z -> ImagePluses.pixels(image, image.getStackIndex(image.getC(), z + 1, image.getT())));
    return new Planes(grid.shape(), planes);
  }

  /** What was doubtful in its file. */
  public List<String> warnings() {
    return FileNotes.warnings(image);
  }

  /** What speaks against taking an image to be registered to it already. */
  public Optional<String> doubtAbout(Placement other, String name) {
    String own = placement.world().frameOfReference();
    String theirs = other.world().frameOfReference();
    return own.isEmpty() || theirs.isEmpty() || own.equals(theirs)
        ? Optional.empty()
        : Optional.of(
            "%s and %s state different frames of reference, so their positions may not match. Check the overlay, or register them by markers."
                .formatted(name, image.getTitle()));
  }
}
