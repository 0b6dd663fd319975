package org.mh3d.solve;

import java.util.Optional;
import java.util.function.Supplier;
import org.mh3d.base.Planes;

/** Fits a model's few other parameters, while a solver finds the voxels. */
@FunctionalInterface
public interface Refit {

  Refit NONE = (image, residual, sparsity) -> Optional.empty();

  /**
   * The same data with a better model, or none if the image would hardly change.
   *
   * @param image the minimum for the present model; calling costs a copy
   * @param residual Aρ − d
   * @param sparsity the μ of that minimum, in standard deviations of Aᵀ·noise
   */
  Optional<Problem> after(Supplier<Planes> image, Planes residual, double sparsity);
}
