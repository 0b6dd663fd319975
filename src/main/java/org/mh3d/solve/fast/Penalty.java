package org.mh3d.solve.fast;

/**
 * The weights in μ·Σp + ½w·pᵀRp, for points p.
 *
 * @param smoothness w
 */
record Penalty(double mu, double smoothness) {}
