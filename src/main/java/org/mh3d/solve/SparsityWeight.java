package org.mh3d.solve;

import java.util.OptionalDouble;
import org.mh3d.base.Numbers;
import org.mh3d.base.Vec3;
import org.mh3d.operator.LinearOperator;

/**
 * What the noise makes of the L1 term in one problem.
 *
 * @param sparsity μ, in standard deviations of Aᵀ·noise
 * @param usualSparsity what it would be by default
 * @param steepest the largest entry of Aᵀ·data in the same unit; a larger μ leaves the image empty
 */
public record SparsityWeight(
    Scales scales, double sparsity, double usualSparsity, double steepest) {
  /** Noise passes this nowhere, even where gridding has raised it by a fifth. */
  public static final double ABOVE_NOISE = 6;

  /** μ comes down by this factor from one stage to the next, so few false points ever enter. */
  public static final double STAGE = 8;

  /**
   * Where the signal is strong, the model's own errors outweigh the noise, and haze takes long to
   * fade under a low μ. So μ rises to the geometric mean of the noise's level and this share of the
   * strongest signal.
   */
  private static final double STRONG_SHARE = 0.01;

  /** Above this, the shrinkage of the strongest source costs its faint neighbours their iron. */
  private static final double HIGHEST = 20 * ABOVE_NOISE;

  static SparsityWeight of(Problem problem, OptionalDouble sparsity) {
    Vec3 strides = problem.coarseStrides();
    LinearOperator coarse = problem.coarseModel();
    Scales scales = Scales.of(coarse, strides.x() * strides.y() * strides.z());
    double unit = scales.voxelSignal();
    double steepest = unit > 0 ? coarse.adjoint(problem.data()).largestSize() / unit : 0;
    double usual =
        Numbers.rounded(
            Math.max(
                ABOVE_NOISE, Math.min(HIGHEST, Math.sqrt(ABOVE_NOISE * STRONG_SHARE * steepest))));
    return new SparsityWeight(scales, sparsity.orElse(usual), usual, steepest);
  }

  public SparsityWeight with(double other) {
    return new SparsityWeight(scales, other, usualSparsity, steepest);
  }

  /** For the brightest sources alone: one stage under the strongest signal. */
  public SparsityWeight rough() {
    return with(Math.max(sparsity, steepest / STAGE));
  }

  /** Two stages under the strongest signal, where the shape of the iron begins to show. */
  public double resolving() {
    return steepest / STAGE / STAGE;
  }

  /** μ for some sparsity. */
  public double mu(double deviations) {
    return deviations * scales.voxelSignal();
  }

  public double mu() {
    return mu(sparsity);
  }

  /** About the least amount that can be found. */
  public double limit() {
    return Math.max(1, Math.min(sparsity, usualSparsity)) / scales.voxelSignal();
  }
}
