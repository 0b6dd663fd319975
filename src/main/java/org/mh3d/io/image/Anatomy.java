package org.mh3d.io.image;

import ij.ImagePlus;
import java.util.List;
import java.util.Optional;
import org.mh3d.base.Axis;
import org.mh3d.base.Grid;

/** A CT or MRI, with where its voxels lie. Of several channels or frames, the shown one counts. */
public record Anatomy(ImagePlus image, Grid grid, Placement placement) {
  public static Anatomy of(ImagePlus shown) {
    ImagePlus image = ImagePluses.asVolume(shown);
    return new Anatomy(
        image, ImagePluses.grid(image, Axis.Z, ImagePluses.record(image)), Placement.of(image));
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
