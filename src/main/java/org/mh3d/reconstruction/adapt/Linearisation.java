package org.mh3d.reconstruction.adapt;

import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.function.Supplier;
import org.mh3d.base.Planes;
import org.mh3d.base.kernel.Elementwise;
import org.mh3d.operator.LinearOperator;
import org.mh3d.reconstruction.Mesh;
import org.mh3d.reconstruction.forward.ExcessResidual;
import org.mh3d.reconstruction.forward.WhitenedPortraits;
import org.mh3d.solve.Problem;

/**
 * The misfit near the present states, as a quadratic in each site's parameters, with the iron free
 * to follow them. Site s's parameter p is number s·count + p.
 */
final class Linearisation {

  /** The noise's variance may be this much of what it was judged to be. */
  private static final double MOST_NOISE = 1.2;

  /** Half the misfit's slope downhill, and half its curvature. */
  final double[] pull;

  final double[][] curvature;

  final Responses responses;

  /** The residual, less what iron at the sites could give. */
  final Planes left;

  /** By site: its iron before the penalties shrank it, and the norm of its signal. */
  final double[] irons;

  final double[] signals;

  /** By site: the energy of the residual around it beyond noise. */
  final double[] excesses;

  /** The same for the whole scan, as far as it is beyond the doubt of the noise's level. */
  final double excess;

  /**
   * Linearises about an image.
   *
   * @param derivatives the model's, by each parameter
   * @param groups of the sites, which are taken to have nothing in common
   * @param residual Aρ − d
   * @param noise that which every site sees
   * @param known those of like sites in like states
   */
  Linearisation(
      WhitenedPortraits portraits,
      Problem problem,
      Supplier<List<LinearOperator>> derivatives,
      Sites sites,
      List<List<Integer>> groups,
      Mesh mesh,
      Planes image,
      Planes residual,
      double noise,
      Optional<Responses> known) {
    SiteOperator model = SiteOperator.of(problem.model(), sites, image);
    FreeIron free =
        new FreeIron(
            problem,
            sites,
            known.isPresent() ? 1 : 4 * groups.stream().mapToInt(List::size).max().orElseThrow());
    responses =
        known.orElseGet(
            () ->
                responses(
                    portraits,
                    model,
                    derivatives.get().stream()
                        .map(each -> SiteOperator.of(each, sites, image))
                        .toList(),
                    free,
                    sites,
                    groups));
    double[] shrunk = model.overlaps(residual);
    irons = new double[sites.count()];
    Arrays.setAll(
        irons, s -> sites.all().get(s).iron() + Math.max(0, -shrunk[s] / responses.squares[s]));
    signals = new double[irons.length];
    Arrays.setAll(signals, s -> irons[s] * Math.sqrt(responses.squares[s]));
    left = free.remainder(residual, 0, sites.count() * noise * noise);
    excess = Elementwise.dotAll(left.data(), left.data()) - MOST_NOISE * left.shape().voxels();
    ExcessResidual around = portraits.excess(left);
    excesses = new double[irons.length];
    Arrays.setAll(
        excesses, s -> around.within(sites.all().get(s).centreMm(), sites.signalReachMm(s, mesh)));
    pull = responses.overlapsWith(left);
    int count = pull.length / irons.length;
    curvature = new double[pull.length][pull.length];
    for (int i = 0; i < pull.length; i++) {
      pull[i] *= -irons[i / count];
      for (int j = 0; j < pull.length; j++) {
        curvature[i][j] = irons[i / count] * irons[j / count] * responses.overlaps[i][j];
      }
    }
  }

  private static Responses responses(
      WhitenedPortraits portraits,
      SiteOperator model,
      List<SiteOperator> slopes,
      FreeIron free,
      Sites sites,
      List<List<Integer>> groups) {
    return new Responses(
        model,
        slopes,
        free,
        groups,
        portraits.cells(
            groups.stream()
                .map(group -> group.stream().map(s -> sites.all().get(s).centreMm()).toList())
                .toList()));
  }
}
