package org.mh3d.solve;

import java.util.Arrays;
import java.util.List;
import java.util.function.BiConsumer;
import org.mh3d.base.Lattice;
import org.mh3d.base.Planes;
import org.mh3d.base.Shape;
import org.mh3d.base.kernel.Elementwise;
import org.mh3d.base.math.Cholesky;
import org.mh3d.base.math.ConjugateGradients;
import org.mh3d.base.math.PivotedCholesky;
import org.mh3d.base.parallel.Parallel;
import org.mh3d.operator.LinearOperator;

/**
 * Variable projection (Golub and Pereyra 1973, in Kaufman's form): takes from a signal what a
 * change of the image could give, of either sign. What is left of a residual cannot be blamed on
 * the image, nor on its penalties.
 */
public final class VariableProjection {

  private final LinearOperator model;

  /** The preconditioner: from slopes to amounts. */
  private final BiConsumer<Planes, Planes> steer;

  private final Runnable pulse;
  private final Planes slopes;
  private final Planes amounts;
  private final Planes fitted;
  private final Planes direction;

  /** Voxels that are solved for together, as a box numbers them. */
  private record Block(int[] voxels, Cholesky gram) {
    /** Those of a cluster whose signals the others cannot give. */
    static Block of(int[] cluster, Problem problem, Lattice box) {
      Gram gram = problem.gram();
      PivotedCholesky factor =
          PivotedCholesky.of(
              Arrays.stream(cluster).mapToDouble(gram::diagonal).toArray(),
              i -> gram.row(cluster[i], cluster),
              Gram.ROUNDING);
      int[] picked = Arrays.stream(factor.picked()).map(i -> cluster[i]).toArray();
      return new Block(box.numbersOf(problem.model().domain(), picked), factor.ofPicked());
    }

    void solve(Planes slopes, Planes amounts) {
      double[] solved = gram.solve(Arrays.stream(voxels).mapToDouble(slopes::get).toArray());
      int area = amounts.shape().planeSize();
      for (int i = 0; i < solved.length; i++) {
        amounts.data()[voxels[i] / area][voxels[i] % area] = (float) solved[i];
      }
    }
  }

  private VariableProjection(
      LinearOperator model, BiConsumer<Planes, Planes> steer, Runnable pulse) {
    this.model = model;
    this.steer = steer;
    this.pulse = pulse;
    slopes = Planes.zeros(model.domain());
    amounts = Planes.zeros(model.domain());
    fitted = Planes.zeros(model.range());
    direction = Planes.zeros(model.range());
  }

  /**
   * Frees some voxels, which are in ascending order.
   *
   * @param pulse is run between long steps, and throws if the work is cancelled
   */
  public static VariableProjection ofVoxels(Problem problem, int[] free, Runnable pulse) {
    pulse.run();
    Shape mesh = problem.model().domain();
    Lattice box = Lattice.around(mesh, free);
    List<int[]> clusters = Clusters.of(free, mesh, problem.coarseStrides().times(2));
    Block[] blocks = new Block[clusters.size()];
    Parallel.forEach(blocks.length, b -> blocks[b] = Block.of(clusters.get(b), problem, box));
    return new VariableProjection(
        problem.model().restrictedTo(box),
        (slopes, amounts) -> Arrays.stream(blocks).forEach(block -> block.solve(slopes, amounts)),
        pulse);
  }

  /**
   * For an image that fills space, which has too many voxels to factor. Each voxel of the coarse
   * lattice is as free as it is full.
   */
  public static VariableProjection ofField(Problem problem, Planes image, Runnable pulse) {
    float[][] freedom = Lattice.every(image.shape(), problem.coarseStrides()).pick(image).data();
    return new VariableProjection(
        problem.coarseModel(),
        (slopes, amounts) ->
            Parallel.forEach(
                freedom.length,
                z -> Elementwise.set(amounts.data()[z], freedom[z], slopes.data()[z])),
        pulse);
  }

  /**
   * What is left of a signal, by preconditioned conjugate gradients. They stop once a step takes
   * less than some share of the energy that is left, plus some energy.
   */
  public Planes remainder(Planes signal, double share, double least) {
    Planes left = signal.copy();
    double last = Double.POSITIVE_INFINITY;
    for (int step = 0; step < ConjugateGradients.MOST_STEPS; step++) {
      pulse.run();
      model.adjoint(left, slopes);
      steer.accept(slopes, amounts);
      double foreseen = dot(slopes, amounts);
      if (!(foreseen > 0)) {
        break;
      }
      model.forward(amounts, fitted);
      Elementwise.blendAll(direction.data(), foreseen / last, 1, fitted.data());
      last = foreseen;
      double energy = dot(direction, direction);
      double length = dot(left, direction) / energy;
      Elementwise.blendAll(left.data(), 1, -length, direction.data());
      double enough = share * dot(left, left) + least;
      // A preconditioner that foresaw the first step has left nothing for a second.
      if (length * length * energy < enough
          || (step == 0 && 4 * Math.abs(energy - foreseen) < enough)) {
        break;
      }
    }
    return left;
  }

  private static double dot(Planes a, Planes b) {
    return Elementwise.dotAll(a.data(), b.data());
  }
}
