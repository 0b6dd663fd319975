package org.mh3d.physics.dynamics;

/** The mean moment of some particles through one period of a drive, once they have settled. */
interface Cycle {
  /**
   * In a static field, with the drive along z.
   *
   * @return its z and its x part at the times of {@link Drive#period}, over the full moment
   */
  double[][] moment(double x, double z);
}
