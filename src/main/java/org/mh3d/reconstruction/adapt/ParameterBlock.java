package org.mh3d.reconstruction.adapt;

import org.mh3d.reconstruction.adapt.Parameter.Kind;

/**
 * Unknowns that are fitted, or left at the calibration's values, as a whole.
 *
 * @param source its number, for that scope
 */
record ParameterBlock(Kind kind, Scope scope, int source) {

  enum Scope {
    /** What all the iron shares: one value, or for the drive one field. */
    SCAN,
    /** What one source has beyond the scan's value. */
    SOURCE
  }

  static ParameterBlock ofScan(Kind kind) {
    return new ParameterBlock(kind, Scope.SCAN, 0);
  }

  static ParameterBlock ofSource(int source) {
    return new ParameterBlock(Kind.SLOWING, Scope.SOURCE, source);
  }
}
