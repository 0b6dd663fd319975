package org.mh3d.solve;

import org.mh3d.base.Planes;

/**
 * A solver's result.
 *
 * @param lambda the smoothness weight that was used, relative to ‖A‖²
 */
public record Solution(Planes image, double lambda, int iterations, StopReason stopReason) {}
