package org.mh3d.reconstruction.adapt;

import java.util.Arrays;
import java.util.Optional;
import java.util.stream.DoubleStream;
import org.mh3d.base.Vec3;
import org.mh3d.base.math.Significance;
import org.mh3d.reconstruction.adapt.Parameter.Kind;
import org.mh3d.solve.Problem;

/**
 * Looks for iron that the image lacks. Tracer that lags by a quarter of a harmonic's period gives
 * the present PSFs nothing to match, so the solver would never find it.
 */
final class HiddenSource {
  /** One of these is within a stride of any slowing that hides a source. */
  static final double[] SLOWINGS = {-1.2, 1, 1.8};

  private HiddenSource() {}

  /** The state with a much faster or slower point, if one of twice μ stands out of the residual. */
  static Optional<State> in(Posterior posterior, double sparsity) {
    Linearisation local = posterior.local;
    ParametricModel family = local.model.family();
    double least = 2 * sparsity;
    if (family.nominal.portraits().scanner().driveFrequencyHz().isEmpty()
        || Math.max(
                local.turned().peak() * 2, Math.sqrt(Math.max(0, Problem.beyondNoise(local.left))))
            < least) {
      return Optional.empty();
    }
    State state = posterior.state();
    double shared = state.terms()[family.terms.term(Kind.SLOWING)];
    Optional<State> best = Optional.empty();
    for (double slowing :
        DoubleStream.concat(DoubleStream.of(0), Arrays.stream(SLOWINGS)).toArray()) {
      if (slowing < family.least(Kind.SLOWING)
          || Math.abs(slowing - shared) < Kind.SLOWING.stride / 2) {
        continue;
      }
      double[] values = family.values(state, Optional.empty(), slowing - shared);
      MatchedFilter.Match match = new MatchedFilter(family.everywhere(values), local.left).lowest();
      Sites.Site site =
          new Sites.Site(
              -1, new int[] {match.voxel()}, 0, family.mesh().grid().at(match.voxel()), Vec3.ZERO);
      double energy = match.signal() * match.signal();
      double dispersion = Significance.dispersion(1, local.excessAt(site) - energy);
      if (-match.signal() > least && energy > Significance.threshold(1) * dispersion) {
        least = -match.signal();
        best = Optional.of(state.plus(site, slowing - shared));
      }
    }
    return best;
  }
}
