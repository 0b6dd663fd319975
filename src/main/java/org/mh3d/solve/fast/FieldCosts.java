package org.mh3d.solve.fast;

/**
 * What a field amounts to in the objective; all are 0 if there is none.
 *
 * @param penalty what it and its points cost
 * @param lastGain what its last round of steps took off
 * @param freedom γ, the number of its values that the data determine
 */
public record FieldCosts(double penalty, double lastGain, double freedom) {
  static final FieldCosts NONE = new FieldCosts(0, 0, 0);
}
