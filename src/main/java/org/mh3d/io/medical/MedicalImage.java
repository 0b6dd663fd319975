package org.mh3d.io.medical;

import java.util.List;
import org.mh3d.base.Affine;
import org.mh3d.base.Axis;
import org.mh3d.base.BadInputException;
import org.mh3d.base.Memory;
import org.mh3d.base.Planes;
import org.mh3d.base.Shape;

/**
 * What a NIfTI file or a DICOM series holds.
 *
 * @param toRas from a voxel's indices to mm towards the right, the front and the head
 * @param record the lines of MH3D's record; empty for another program's image
 * @param frameOfReference DICOM's name for the world in which it lies; may be empty
 */
public record MedicalImage(
    List<Planes> frames,
    Affine toRas,
    Coordinates coordinates,
    String record,
    String frameOfReference) {
  /** The cosine between two axes that are at right angles but for rounding. */
  private static final double SQUARE = 1e-4;

  public MedicalImage {
    frames = List.copyOf(frames);
  }

  public Shape shape() {
    return frames.get(0).shape();
  }

  boolean isSquare(Axis one, Axis other) {
    double lengths = toRas.column(one).length() * toRas.column(other).length();
    return Math.abs(toRas.column(one).dot(toRas.column(other))) < SQUARE * lengths;
  }

  /** Refuses an image that the heap cannot hold along with ImageJ's copy of it. */
  static void requireRoom(String name, double voxelsInPlane, double planes) {
    Memory.require(
        voxelsInPlane > Integer.MAX_VALUE / 16.0
            ? Double.MAX_VALUE
            : 2.0 * Float.BYTES * voxelsInPlane * planes,
        name,
        "Crop it");
  }

  static Affine requireVolume(String name, Affine toRas) {
    if (!(Math.abs(toRas.determinant()) > 0)
        || !Double.isFinite(toRas.determinant() + toRas.origin().length())) {
      throw new BadInputException(
          name + " gives its voxels no size or no place. Export it again with its geometry.");
    }
    return toRas;
  }
}
