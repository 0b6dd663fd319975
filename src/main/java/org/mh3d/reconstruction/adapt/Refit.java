package org.mh3d.reconstruction.adapt;

import org.mh3d.base.Planes;
import org.mh3d.solve.Problem;
import org.mh3d.solve.VariableProjection;

/**
 * The solver's image with the iron at its sources fitted again, free of the penalties and of its
 * sign. The penalties shrink a source and the mesh widens it, and either would else be blamed on
 * the parameters.
 */
final class Refit {

  /** Up to so many sites are probed through the model, which knows their true shapes. */
  private static final int FEW = 8;

  final StatedModel model;
  final Sites sites;
  final Planes image;
  final Problem problem;
  final VariableProjection free;

  /** Aρ − d in both parts of the data, before and after. */
  final Planes residual;

  final Planes left;

  /** Whether the Jacobian is to come from {@link Probing}, and not from {@link Spots}. */
  final boolean probed;

  /** If not, the calibration is likely to stand, and the sites are tested one by one. */
  final boolean joint;

  /**
   * Takes an image with its residual.
   *
   * @param filled whether it has a field, whose penalties leave nothing to fit again
   * @param suspect whether that is more than noise and μ explain
   * @param noise the standard deviation that the stage's μ stands for
   * @param pulse is run between long steps, and throws if the work is cancelled
   */
  Refit(
      StatedModel model,
      Sites sites,
      Planes image,
      boolean filled,
      Planes residual,
      boolean suspect,
      double noise,
      Runnable pulse) {
    this.model = model;
    this.sites = sites;
    this.image = image;
    this.residual = residual;

    problem = model.untilted();
    joint = suspect || filled || !model.state().sites().isEmpty();
    probed =
        (joint && !filled && sites.count() <= FEW) || model.family().mesh().turning().isPresent();

    free =
        filled
            ? VariableProjection.ofField(problem, image, pulse)
            : VariableProjection.ofVoxels(problem, sites.surroundings(problem), pulse);
    // Steps are judged by it, so it must then be finer than the smallest of them.
    left =
        filled
            ? residual
            : free.remainder(residual, 0, (joint ? 0.25 : sites.count()) * noise * noise);
  }
}
