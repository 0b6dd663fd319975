package org.mh3d.solve.fast;

import java.util.List;
import java.util.function.IntToDoubleFunction;
import org.mh3d.base.Axis;
import org.mh3d.base.Shape;
import org.mh3d.base.Vec3;
import org.mh3d.solve.Objective;
import org.mh3d.solve.Problem;

/**
 * The weights in μ·Σp + κμ·Σr + μ·Σ|K∇r| + ½w·ρᵀRρ, for ρ = points p + regions r.
 *
 * @param priceShare the factor on a point's μ, by voxel
 * @param edgeWeights K on each axis, for differences between neighbouring voxels
 * @param smoothness w
 */
record Penalty(double mu, IntToDoubleFunction priceShare, Vec3 edgeWeights, double smoothness) {
  static Penalty of(Objective objective, double mu, Discount discount, double lambda) {
    Shape mesh = objective.mesh();
    Problem problem = objective.problem();
    List<Axis> axes = Axis.ALL.stream().filter(axis -> mesh.size(axis) > 2).toList();
    double lengthMm =
        Math.exp(
            axes.stream()
                .mapToDouble(axis -> Math.log(problem.lengthsMm().get(axis)))
                .average()
                .orElse(0));
    // A ball's surface over its volume is the number of axes over its radius.
    double edgeMm = Tuning.EDGE_LENGTHS * lengthMm * 3 / Math.max(1, axes.size());
    double squaredNorm = objective.weights().scales().squaredNorm();
    return new Penalty(
        mu,
        voxel -> discount.share(voxel) * problem.prices().share().applyAsDouble(voxel),
        Vec3.of(axis -> axes.contains(axis) ? edgeMm / problem.stepsMm().get(axis) : 0),
        lambda * squaredNorm);
  }

  double regionPrice() {
    return Tuning.REGION_PRICE * mu;
  }
}
