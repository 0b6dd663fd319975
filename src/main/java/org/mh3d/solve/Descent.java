package org.mh3d.solve;

import java.util.Arrays;
import java.util.List;
import java.util.function.Consumer;
import java.util.function.Supplier;
import org.mh3d.base.Parallel;
import org.mh3d.base.Planes;

/**
 * Rounds of quasi-Newton steps on one level. Each round looks at the whole gradient, and then works
 * on the voxels that hold something or would gain by it.
 */
final class Descent {
  private final Level level;
  private final Weights weights;
  private final Planes image;
  private final Planes gradient;
  private final Planes around;
  private final float[] bordered;
  private final Consumer<Supplier<Planes>> stepped;
  private Planes amounts;
  private Planes residual;

  /**
   * Starts from an image, which it then changes.
   *
   * @param stepped called after each step, with a way to the image on the mesh
   */
  Descent(Level level, Weights weights, Planes image, Consumer<Supplier<Planes>> stepped) {
    this.level = level;
    this.weights = weights;
    this.image = image;
    this.stepped = stepped;
    gradient = Planes.zeros(level.shape());
    around = Planes.zeros(level.shape());
    bordered = WorkingSet.bordered(level.shape());
    amounts = level.neighbourhoods().amounts(image);
    residual = level.model().forward(image);
    Products.blendAll(residual.data(), 1, -1, level.data().data());
  }

  Planes image() {
    return image;
  }

  /** The image's local amounts. */
  Planes amounts() {
    return amounts;
  }

  /**
   * Takes some steps.
   *
   * @param price μ
   * @param choosiness the share of the steepest slope beyond μ that an empty voxel needs to enter
   */
  void round(int steps, double lambda, double price, double choosiness) {
    double weight = findSlopes(lambda);
    double[] steepest = new double[choosiness > 0 ? gradient.data().length : 0];
    Parallel.forEach(steepest.length, z -> steepest[z] = -least(gradient.data()[z]));
    work(
        steps,
        weight,
        price,
        price + choosiness * Math.max(0, Arrays.stream(steepest).max().orElse(0) - price));
  }

  /** Takes some steps with no new voxels, and with μ lifted from the sources that stand out. */
  void relieve(int steps, double lambda) {
    work(steps, findSlopes(lambda), weights.price(), Double.POSITIVE_INFINITY);
  }

  private static float least(float[] values) {
    float least = 0;
    for (float value : values) {
      if (value < least) {
        least = value;
      }
    }
    return least;
  }

  /** Fills in the gradient without μ, and returns the weight of this level's smoothness. */
  private double findSlopes(double lambda) {
    double weight = lambda * weights.scales().squaredNorm() / level.voxelsEach();
    level.model().adjoint(residual, gradient);
    Parallel.forEach(
        gradient.data().length,
        z -> level.smoothness().addTo(gradient.data()[z], weight, image.data(), z));
    return weight;
  }

  private void work(int steps, double weight, double price, double entry) {
    level.neighbourhoods().spread(amounts, around);
    Selection selection =
        new Selection(
            weights,
            price,
            entry,
            weight * level.smoothness().norm(),
            amounts.largestSize(),
            level.neighbourhoods().evenShare());
    WorkingSet.Plane[] planes = new WorkingSet.Plane[image.data().length];
    Parallel.forEach(
        planes.length,
        z -> {
          planes[z] = selection.choose(z, image.data()[z], gradient.data()[z], around.data()[z]);
          Arrays.fill(image.data()[z], 0);
        });
    List<WorkingSet.Plane> chosen =
        Arrays.stream(planes).filter(plane -> plane.pixels().length > 0).toList();
    if (chosen.isEmpty()) {
      residual = level.data().times(-1);
    } else {
      descend(new WorkingSet(level, chosen, weight, bordered), steps);
    }
    amounts = level.neighbourhoods().amounts(image);
  }

  private void descend(WorkingSet set, int steps) {
    Lbfgs lbfgs = new Lbfgs(set, set.roots());
    Supplier<Planes> soFar =
        () -> {
          set.writeTo(image);
          return level.onMesh(image);
        };
    boolean moving = true;
    for (int step = 0; step < steps && moving; step++) {
      moving = lbfgs.step();
      stepped.accept(soFar);
    }
    set.writeTo(image);
    set.release();
    residual = set.residual();
  }
}
