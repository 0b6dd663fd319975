package org.mh3d.workflow;

import ij.ImagePlus;
import org.jspecify.annotations.Nullable;
import org.mh3d.io.image.ImagePluses;

/** An image as it is now: it equals any other with its title, geometry and values. */
public record InputImage(ImagePlus image, String stamp) {
  public static InputImage of(ImagePlus image) {
    return new InputImage(
        image, ImagePluses.sha256(image) + " " + image.getCalibration() + " " + image.getTitle());
  }

  @Override
  public boolean equals(@Nullable Object other) {
    return other instanceof InputImage that && stamp.equals(that.stamp);
  }

  @Override
  public int hashCode() {
    return stamp.hashCode();
  }
}
