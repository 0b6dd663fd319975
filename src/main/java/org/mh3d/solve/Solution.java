package org.mh3d.solve;

import org.mh3d.base.Planes;

/**
 * A solver's result.
 *
 * @param lambda the smoothness weight that was used, relative to ‖A‖²
 * @param sparsity the L1 weight that was used, in standard deviations of Aᵀ·noise
 */
public record Solution(
    Planes image, double lambda, double sparsity, int iterations, StopReason stopReason) {}
