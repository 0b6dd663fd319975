package org.mh3d.reconstruction.mhad;

/**
 * What all lines along one drive axis share. Harmonic k at focus s records gain·(2/π)·∫₀^π N(s −
 * a·cos θ)·sin θ·sin kθ dθ of the native image N.
 *
 * @param excursionMm a, the drive's amplitude over the gradient, with its sign
 * @param scaleMm the tracer's length scale 1/(βG)
 * @param gains volts for a unit of N, for each harmonic
 */
record Line(
    double[] focusMm, double excursionMm, double scaleMm, int[] harmonics, double[] gains) {}
