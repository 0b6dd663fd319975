package org.mh3d.solve.apgd;

import java.util.Arrays;
import org.mh3d.base.Planes;
import org.mh3d.base.Shape;
import org.mh3d.base.kernel.Elementwise;
import org.mh3d.solve.Objective;
import org.mh3d.solve.Problem;
import org.mh3d.solve.Scales;
import org.mh3d.solve.Smoothness;
import org.mh3d.solve.SparsityWeight;

/**
 * The state of the descent. Every step takes the whole gradient, but leaves out the arithmetic on
 * planes that are zero.
 */
final class ApgdSteps {

  /**
   * The usual λ moves a voxel by a few roundings of a float in each step. Such a term is gathered
   * over several steps, for as long as their sum stays under this share.
   */
  private static final double UNFELT = 1e-5;

  private final Problem problem;
  private final Smoothness smoothness;
  private final FilledPlanes model;
  private final double weight;
  private final int gathered;
  private final float step;
  private final float shrink;
  private final Planes image;
  private final Planes residual;
  private final float[] zeros;
  private Planes ahead;
  private Planes next;

  /** The planes in which the image, or the point ahead of it, may be other than zero. */
  private boolean[] filled;

  /** The same a step earlier, and so for what {@code next} still holds. */
  private boolean[] filledBefore;

  private double pace = 1;
  private int steps;

  ApgdSteps(Objective objective, double lambda) {
    problem = objective.problem();
    Shape mesh = objective.mesh();
    SparsityWeight weights = objective.weights();
    smoothness = objective.smoothness(mesh);
    model = new FilledPlanes(problem.model());
    weight = lambda * weights.scales().squaredNorm();
    step =
        (float)
            (1 / (Scales.RESERVE * weights.scales().squaredNorm() + weight * smoothness.norm()));
    gathered = (int) Math.max(1, UNFELT / (step * weight * smoothness.norm()));
    shrink = step * (float) weights.mu();
    image = Planes.zeros(mesh);
    ahead = Planes.zeros(mesh);
    next = Planes.zeros(mesh);
    residual = Planes.zeros(problem.model().range());
    zeros = new float[mesh.planeSize()];
    filled = new boolean[mesh.nz()];
    filledBefore = filled;
  }

  Planes image() {
    return image;
  }

  void step() {
    model.forward(ahead, filled, residual);
    Elementwise.blendAll(residual.data(), 1, -1, problem.data().data());

    double nextPace = (1 + Math.sqrt(1 + 4 * pace * pace)) / 2;
    float momentum = (float) ((pace - 1) / nextPace);
    pace = nextPace;
    steps++;
    boolean[] nextFilled = new boolean[filled.length];
    problem
        .model()
        .adjointByPlanes(residual, next, (z, plane) -> nextFilled[z] = advance(z, plane, momentum));
    filledBefore = filled;
    filled = nextFilled;
    Planes spare = ahead;
    ahead = next;
    next = spare;
  }

  /** Turns a plane of the misfit's gradient into the next point ahead; false if all is zero. */
  private boolean advance(int z, float[] to, float momentum) {
    if (steps % gathered == 0) {
      smoothness.addTo(to, gathered * weight, ahead.data(), z, other -> filled[other]);
    }
    descend(to, filled[z] ? ahead.data()[z] : zeros, step, shrink);
    boolean fills =
        !Arrays.equals(to, zeros) || (filled[z] && !Arrays.equals(image.data()[z], zeros));
    if (fills) {
      extrapolate(to, image.data()[z], momentum);
    }
    if (fills || filledBefore[z]) {
      System.arraycopy(to, 0, next.data()[z], 0, to.length);
    }
    return fills;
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
