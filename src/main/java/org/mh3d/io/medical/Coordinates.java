package org.mh3d.io.medical;

import org.mh3d.base.Affine;
import org.mh3d.base.Vec3;

/** The axes along which a file gives positions. */
public enum Coordinates {
  /** Towards the right, the front and the head: NIfTI's axes, and a scanner's x, y and z. */
  RAS,
  /** Towards the left, the back and the head: DICOM's axes. */
  LPS,
  /** Those of the image's own columns, rows and slices; nothing says how the subject lay. */
  OWN;

  /** To RAS, and also back. */
  public Affine toRas() {
    return this == LPS ? Affine.scaling(new Vec3(-1, -1, 1), Vec3.ZERO) : Affine.IDENTITY;
  }
}
