package org.mh3d.experiment;

import org.mh3d.base.Planes;

/** How far one image is from another on the same grid. */
final class Agreement {
  private Agreement() {}

  /** ‖image − truth‖/‖truth‖. */
  static double error(Planes image, Planes truth) {
    return image.plus(-1, truth).norm() / truth.norm();
  }

  /** The same, once the image is scaled to fit best. */
  static double shapeError(Planes image, Planes truth) {
    return error(image.times(image.dot(truth) / image.dot(image)), truth);
  }
}
