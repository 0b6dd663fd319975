package org.mh3d.reconstruction.band;

import java.util.Set;
import org.mh3d.base.Axis;

/**
 * A kernel that is a sum of terms, each a product of one function of each axis.
 *
 * @param weights {@code [axis][term][frequency]}: those functions in the band
 * @param odd the axes along which they are sums of sines; along the others, of cosines
 */
public record SeparableKernel(double[][][] weights, Set<Axis> odd) {}
