package org.mh3d.reconstruction.mhad;

/** How MHAD relates a harmonic to the native image. */
public enum MhadKernel {
  /** The integral over the drive's excursion, which holds at any amplitude. */
  EXACT,
  /** The paper's central differences, inverted in Fourier space: the limit of a weak drive. */
  FOURIER
}
