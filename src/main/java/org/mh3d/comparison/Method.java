package org.mh3d.comparison;

import java.util.Locale;

/** The reconstructions that the paper compares. */
public enum Method {
  /** All harmonics together: MH3D, or MH2D on a field-free line. */
  MH3D,
  /** The same with the third harmonic alone. */
  THIRD,
  /** The model-based comparator, in the time domain. */
  MODEL;

  @Override
  public String toString() {
    return name().toLowerCase(Locale.ROOT);
  }
}
