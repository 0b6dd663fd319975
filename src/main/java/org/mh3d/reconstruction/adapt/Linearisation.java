package org.mh3d.reconstruction.adapt;

import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import org.mh3d.base.Planes;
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
   * @param residual Aρ − d
   * @param known those of like sites in like states
   */
  Linearisation(
      WhitenedPortraits portraits,
      Problem problem,
      List<LinearOperator> derivatives,
      Sites sites,
      Mesh mesh,
      Planes image,
      Planes residual,
      Optional<Responses> known) {
    SiteOperator model = SiteOperator.of(problem.model(), sites, image);
    List<SiteOperator> slopes =
        derivatives.stream().map(each -> SiteOperator.of(each, sites, image)).toList();
    FreeIron free = new FreeIron(problem, sites);
    responses = known.orElseGet(() -> Responses.of(model, slopes, free));
    double[] shrunk = model.overlaps(residual);
    irons = new double[sites.count()];
    Arrays.setAll(
        irons, s -> sites.all().get(s).iron() + Math.max(0, -shrunk[s] / responses.squares()[s]));
    signals = new double[irons.length];
    Arrays.setAll(signals, s -> irons[s] * Math.sqrt(responses.squares()[s]));
    Planes left = free.remainder(residual, 1e-5);
    excess = left.dot(left) - MOST_NOISE * left.shape().voxels();
    ExcessResidual around = portraits.excess(left);
    excesses = new double[irons.length];
    Arrays.setAll(
        excesses, s -> around.within(sites.all().get(s).centreMm(), sites.signalReachMm(s, mesh)));
    int count = slopes.size();
    List<double[]> sums = slopes.stream().map(slope -> slope.overlaps(left)).toList();
    pull = new double[irons.length * count];
    curvature = new double[pull.length][pull.length];
    for (int i = 0; i < pull.length; i++) {
      pull[i] = -irons[i / count] * sums.get(i % count)[i / count];
      for (int j = 0; j < pull.length; j++) {
        curvature[i][j] = irons[i / count] * irons[j / count] * responses.overlaps()[i][j];
      }
    }
  }
}
