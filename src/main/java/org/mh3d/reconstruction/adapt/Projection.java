package org.mh3d.reconstruction.adapt;

import org.mh3d.base.Planes;

/** Takes from a signal what a change of the iron could give. */
interface Projection {
  /**
   * What is left of a signal. It may stop when a step would take less than some share of the energy
   * that is left, plus some energy.
   */
  Planes remainder(Planes signal, double share, double least);
}
