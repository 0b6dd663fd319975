package org.mh3d.portrait;

/** How the filter cuts the band of ±f₀/2 around a harmonic. */
public enum Window {
  /** With a Hann-tapered kernel: a flat band with soft edges and little leakage. */
  HANN,
  /** With the plain kernel of a top-hat band: sharp edges, some ripple. */
  TOPHAT
}
