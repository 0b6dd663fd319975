package org.mh3d.solve.fast;

import java.util.Arrays;
import java.util.List;
import java.util.function.Consumer;
import java.util.function.Supplier;
import org.mh3d.base.Planes;
import org.mh3d.base.kernel.Elementwise;
import org.mh3d.base.parallel.Parallel;
import org.mh3d.solve.Level;
import org.mh3d.solve.SparsityWeight;

/**
 * Rounds of quasi-Newton steps on one level. Each round looks at the whole gradient, and then works
 * on the voxels that hold something or would gain by it.
 */
final class Descent {
  private final Level level;
  private final SparsityWeight weights;
  private final Planes image;
  private final Planes gradient;
  private final Planes around;
  private final Planes bordered;
  private final Consumer<Supplier<Planes>> stepped;
  private Planes amounts;
  private Planes residual;
  private int rounds;

  /**
   * Starts from an image, which it then changes.
   *
   * @param stepped called after each step, with a way to the image on the mesh
   */
  Descent(Level level, SparsityWeight weights, Planes image, Consumer<Supplier<Planes>> stepped) {
    this.level = level;
    this.weights = weights;
    this.image = image;
    this.stepped = stepped;
    gradient = Planes.zeros(level.shape());
    around = Planes.zeros(level.shape());
    bordered = level.smoothness().bordered();
    amounts = level.neighbourhoods().amounts(image);
    residual = level.model().forward(image);
    Elementwise.blendAll(residual.data(), 1, -1, level.data().data());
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
   * @param mu μ
   * @param choosiness the share of the steepest slope beyond μ that an empty voxel needs to enter
   */
  void round(int steps, double lambda, double mu, double choosiness) {
    double beyond = Math.max(0, findSlopes(lambda) - mu);
    work(steps, lambda, Selection.Aim.growth(mu, mu + choosiness * beyond, rounds++));
  }

  /** Takes some steps with no new voxels, and with μ lifted from the sources that stand out. */
  void relieve(int steps, double lambda) {
    findSlopes(lambda);
    work(steps, lambda, Selection.Aim.relief(weights.mu()));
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

  private double smoothnessWeight(double lambda) {
    return lambda * weights.scales().squaredNorm() / level.voxelsEach();
  }

  /**
   * Fills in the gradient without μ, and returns its steepest downward slope, or that of the misfit
   * alone if it is less. Smoothness can be far steeper at a source's rim, and would keep all else
   * out.
   */
  private double findSlopes(double lambda) {
    level.model().adjoint(residual, gradient);
    double[] ofMisfit = new double[gradient.data().length];
    double[] ofAll = new double[ofMisfit.length];
    Parallel.forEach(
        ofAll.length,
        z -> {
          ofMisfit[z] = -least(gradient.data()[z]);
          level.smoothness().addTo(gradient.data()[z], smoothnessWeight(lambda), image.data(), z);
          ofAll[z] = -least(gradient.data()[z]);
        });
    return Math.min(Arrays.stream(ofMisfit).max().orElse(0), Arrays.stream(ofAll).max().orElse(0));
  }

  private void work(int steps, double lambda, Selection.Aim aim) {
    double weight = smoothnessWeight(lambda);
    level.neighbourhoods().spread(amounts, around);
    Selection selection = new Selection(level, weights, aim, weight, amounts.largestSize());
    WorkingSet.Plane[] planes = new WorkingSet.Plane[image.data().length];
    Parallel.forEach(
        planes.length,
        z -> planes[z] = selection.choose(image, z, gradient.data()[z], around.data()[z]));
    Parallel.forEach(planes.length, z -> Arrays.fill(image.data()[z], 0));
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
    Lbfgs lbfgs = new Lbfgs(set, set.pieces(), set.roots());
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
