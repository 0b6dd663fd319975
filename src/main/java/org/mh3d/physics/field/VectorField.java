package org.mh3d.physics.field;

import org.mh3d.base.Vec3;

/** A field over the bore, in mT unless it is a sensitivity. Any thread may ask. */
@FunctionalInterface
public interface VectorField {
  Vec3 at(Vec3 positionMm);

  /** Whether the field is known at a position, and not merely continued to it. */
  default boolean covers(Vec3 positionMm) {
    return true;
  }
}
