package org.mh3d.io.mdf;

import java.util.List;
import org.mh3d.base.Grid;
import org.mh3d.base.Volume;

/**
 * A reconstructed image as an MDF file holds it.
 *
 * @param frames one or more, on one grid
 * @param unit the unit of the values, as the image shows it
 * @param record the {@code key = value} lines of how it was made; empty if another program made it
 */
public record MdfImage(List<Volume> frames, String unit, String record) {
  public MdfImage {
    frames = List.copyOf(frames);
    if (frames.stream().map(Volume::grid).distinct().count() != 1) {
      throw new IllegalArgumentException("An image needs frames on one grid");
    }
  }

  public Grid grid() {
    return frames.get(0).grid();
  }
}
