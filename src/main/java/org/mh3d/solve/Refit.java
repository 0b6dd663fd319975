package org.mh3d.solve;

import java.util.Map;
import java.util.Optional;
import java.util.function.Supplier;
import org.mh3d.base.Planes;

/** Fits a model's few other parameters, while a solver finds the voxels. */
@FunctionalInterface
public interface Refit {

  Refit NONE = (image, residual, sparsity, last) -> Optional.empty();

  /**
   * The same data with a better model.
   *
   * @param start iron by voxel that fits it better than the solver's; empty to go on with that
   */
  record Better(Problem problem, Map<Integer, Double> start) {}

  /**
   * A better model, or none if the image would hardly change.
   *
   * @param image the minimum for the present model; calling costs a copy
   * @param residual Aρ − d
   * @param sparsity the μ of that minimum, in standard deviations of Aᵀ·noise
   * @param last whether μ falls no further
   */
  Optional<Better> after(Supplier<Planes> image, Planes residual, double sparsity, boolean last);

  /** Whether the data contradict even the best model, so that its exact minimum is of no use. */
  default boolean hasFailed() {
    return false;
  }
}
