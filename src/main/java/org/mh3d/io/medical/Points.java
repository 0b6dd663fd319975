package org.mh3d.io.medical;

import java.util.List;
import org.mh3d.base.Vec3;

/**
 * Positions in mm, as a file lists them.
 *
 * @param coordinates {@link Coordinates#OWN} unless the file names its axes; they are then those of
 *     the image that it describes
 */
public record Points(List<Vec3> positionsMm, Coordinates coordinates) {
  public Points {
    positionsMm = List.copyOf(positionsMm);
  }
}
