package org.mh3d.reconstruction.adapt;

import java.util.Arrays;
import org.mh3d.base.Planes;
import org.mh3d.operator.SourceOperator;
import org.mh3d.reconstruction.forward.ExcessResidual;
import org.mh3d.reconstruction.forward.WhitenedPortraits;
import org.mh3d.solve.Problem;

/**
 * The misfit near one state, as a quadratic in each site's parameters, with the iron free to follow
 * them (variable projection). Site s's parameter p is number s·count + p. Iron is the solver's.
 */
final class Linearisation {
  final StatedModel model;
  final Sites sites;
  final Responses responses;

  /** Half the misfit's negative gradient, and half its Gauss–Newton curvature. */
  final double[] descent;

  final double[][] curvature;

  /** By site: its iron before the penalties shrank it, and the norm of its signal. */
  final double[] irons;

  final double[] signals;

  /** The residual Aρ − d, less what iron at the sites could give. */
  final Planes left;

  /** What that holds beyond noise. */
  final ExcessResidual excess;

  private final Problem problem;

  Linearisation(Refit refit) {
    model = refit.model;
    sites = refit.sites;
    problem = refit.problem;
    left = refit.left;
    WhitenedPortraits portraits = model.family().portraits;
    Planes image = refit.image;
    SourceOperator columns = SourceOperator.of(problem.model(), sites.voxels(), image);
    Slopes slopes = model.family().slopes(model, sites.all());
    responses =
        refit.probed
            ? Probing.of(columns, slopes.atSites(portraits, sites, image), refit.free)
            : new Spots(portraits, slopes, sites.all(), image.shape(), refit.joint).responses();
    double[] shrunk = columns.overlaps(refit.residual);
    irons = new double[sites.count()];
    Arrays.setAll(
        irons, s -> sites.all().get(s).iron() + Math.max(0, -shrunk[s] / responses.squares()[s]));
    signals = new double[irons.length];
    Arrays.setAll(signals, s -> irons[s] * Math.sqrt(responses.squares()[s]));

    excess = portraits.excess(left);
    double[] products = responses.products().apply(left);
    int count = products.length / irons.length;
    descent = new double[products.length];
    curvature = new double[products.length][products.length];
    for (int i = 0; i < descent.length; i++) {
      descent[i] = -irons[i / count] * products[i];
      for (int j = 0; j < descent.length; j++) {
        curvature[i][j] = irons[i / count] * irons[j / count] * responses.overlaps()[i][j];
      }
    }
  }

  /** The energy beyond noise that is left around a site. */
  double excessAt(Sites.Site site) {
    return excess.within(site.centreMm(), site.signalReachMm(model.family().mesh()));
  }

  /** How well what is left would match a point, if its phase were turned by a right angle. */
  MatchedFilter turned() {
    return MatchedFilter.turned(problem, model.family(), left);
  }
}
