package org.mh3d.physics;

/** The harmonics of a particle's magnetisation in one static field, with the drive on top. */
interface HarmonicResponse {
  /**
   * Numbers for each harmonic: the real and imaginary part along the drive, then those across it.
   */
  int PARTS = 4;

  /**
   * The response, {@link #PARTS} numbers a harmonic. The parts across the drive are divided by the
   * field across it, which leaves them smooth and even in that field.
   */
  float[] at(double acrossMt, double alongMt);
}
