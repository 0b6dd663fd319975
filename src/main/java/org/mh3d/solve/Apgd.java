package org.mh3d.solve;

import org.mh3d.base.Parallel;
import org.mh3d.base.Planes;

/** The paper's solver: accelerated projected gradient descent from zero, with a fixed step. */
final class Apgd {
  /** The power iteration comes at ‖A‖² from below. */
  private static final double MARGIN = 1.2;

  private Apgd() {}

  static Solution solve(
      Level mesh, Weights weights, double lambda, StopRule stop, Monitor monitor) {
    LinearOperator model = mesh.model();
    double weight = lambda * weights.scales().squaredNorm();
    float step =
        (float) (1 / (MARGIN * weights.scales().squaredNorm() + weight * mesh.smoothness().norm()));
    float shrink = step * (float) weights.price();
    Planes image = Planes.zeros(mesh.shape());
    Planes ahead = Planes.zeros(mesh.shape());
    Planes next = Planes.zeros(mesh.shape());
    Planes residual = Planes.zeros(model.range());
    Planes amounts = null;
    double pace = 1;
    for (int done = 1; done <= stop.cap(); done++) {
      float[][] from = ahead.data();
      float[][] to = next.data();
      model.forward(ahead, residual);
      Products.blendAll(residual.data(), 1, -1, mesh.data().data());
      model.adjoint(residual, next);
      double nextPace = (1 + Math.sqrt(1 + 4 * pace * pace)) / 2;
      float momentum = (float) ((pace - 1) / nextPace);
      pace = nextPace;
      Parallel.forEach(
          to.length,
          z -> {
            mesh.smoothness().addTo(to[z], weight, from, z);
            descend(to[z], from[z], step, shrink);
            extrapolate(to[z], image.data()[z], momentum);
          });
      Planes spare = ahead;
      ahead = next;
      next = spare;
      monitor.stepped(done / (double) stop.cap(), image::copy);
      if (stop.tolerance() > 0 && done % StopRule.ROUND == 0) {
        Planes before = amounts;
        amounts = mesh.neighbourhoods().amounts(image);
        if (before != null && stop.isMet(before, amounts, weights)) {
          return new Solution(image, lambda, weights.sparsity(), done, StopReason.CONVERGED);
        }
      }
    }
    return new Solution(image, lambda, weights.sparsity(), stop.cap(), StopReason.ITERATION_CAP);
  }

  /** Turns the gradient into the projected step from a point. */
  private static void descend(float[] gradient, float[] from, float step, float shrink) {
    // (x + |x|)/2 is max(x, 0) without the NaN handling that makes Math.max slow.
    for (int i = 0; i < gradient.length; i++) {
      float moved = from[i] - step * gradient[i] - shrink;
      gradient[i] = 0.5f * (moved + Math.abs(moved));
    }
  }

  /** Stores the new image, and leaves the point ahead of it in its place. */
  private static void extrapolate(float[] reached, float[] image, float momentum) {
    for (int i = 0; i < reached.length; i++) {
      float now = reached[i];
      reached[i] = now + momentum * (now - image[i]);
      image[i] = now;
    }
  }
}
