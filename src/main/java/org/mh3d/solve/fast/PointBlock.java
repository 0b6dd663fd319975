package org.mh3d.solve.fast;

import java.util.Arrays;
import java.util.Map;
import java.util.function.IntFunction;
import org.mh3d.base.Planes;
import org.mh3d.base.math.Matrices;
import org.mh3d.base.math.NonNegativeQuadratic;

/**
 * The points of one cluster. Their curvature is a small matrix, so a step solves for all at once,
 * however alike their signals are.
 */
final class PointBlock {
  private final int[] voxels;
  private final int[] packed;

  private final double[][] rows;
  private final NonNegativeQuadratic quadratic;
  private double[] amounts;
  private double[] before;
  private double[] ahead;
  private double[] next;

  /**
   * Takes over the amounts that the voxels hold, now and a step earlier.
   *
   * @param curvature a voxel's row of the objective's second derivatives, for the block's voxels
   */
  PointBlock(int[] voxels, Box box, IntFunction<double[]> curvature, Map<Integer, double[]> held) {

    this.voxels = voxels;

    packed = new int[voxels.length];
    amounts = new double[voxels.length];
    before = new double[voxels.length];
    for (int i = 0; i < voxels.length; i++) {
      packed[i] = box.packed(voxels[i]);
      double[] both = held.get(voxels[i]);
      if (both != null) {
        amounts[i] = both[0];
        before[i] = both[1];
      }
    }
    ahead = amounts;
    next = amounts;
    rows = new double[voxels.length][];
    quadratic =
        new NonNegativeQuadratic(
            i -> {
              if (rows[i] == null) {
                rows[i] = curvature.apply(i);
              }
              return rows[i];
            },
            amounts);
  }

  /** Lists the voxels that hold iron, or did a step earlier, with both amounts. */
  void addHeld(Map<Integer, double[]> held) {
    for (int i = 0; i < voxels.length; i++) {
      if (amounts[i] > 0 || before[i] > 0) {
        held.put(voxels[i], new double[] {amounts[i], before[i]});
      }
    }
  }

  /** Carries the last step on by some share, and adds that point to an image of the box. */
  void extrapolate(double momentum, Planes image) {
    ahead = amounts.clone();
    for (int i = 0; i < ahead.length; i++) {
      ahead[i] += momentum * (amounts[i] - before[i]);
      image.add(packed[i], ahead[i]);
    }
  }

  /** Finds the best amounts under a quadratic bound about the point ahead. */
  Move propose(Planes gradient, double mu, double caution) {
    double[] q = quadratic.times(ahead);
    for (int i = 0; i < q.length; i++) {
      q[i] -= (gradient.get(packed[i]) + mu) / caution;
    }
    next = quadratic.minimum(q);
    double[] step = next.clone();
    Matrices.add(step, -1, ahead, step.length);
    double[] bent = quadratic.times(step);
    double squares = Math.max(0, Matrices.dot(bent, step, step.length));
    double backwards = 0;
    for (int i = 0; i < step.length; i++) {
      backwards += bent[i] * (amounts[i] - next[i]);
    }
    return new Move(caution * squares, caution * backwards, caution * Math.sqrt(squares));
  }

  /** Adds the proposed change to an image of the box. */
  void addChange(Planes change) {
    for (int i = 0; i < next.length; i++) {
      change.add(packed[i], next[i] - amounts[i]);
    }
  }

  /** How many voxels hold iron. */
  long held() {
    return Arrays.stream(amounts).filter(amount -> amount > 0).count();
  }

  void accept() {
    before = amounts;
    amounts = next;
  }

  void addTo(Planes mesh) {
    for (int i = 0; i < voxels.length; i++) {
      mesh.add(voxels[i], amounts[i]);
    }
  }
}
