package org.mh3d.reconstruction.adapt;

import java.util.List;
import java.util.stream.IntStream;
import org.mh3d.base.Vec3;
import org.mh3d.physics.LocalState;
import org.mh3d.reconstruction.Uncertainty;
import org.mh3d.reconstruction.forward.ZonedPsfs;
import org.mh3d.solve.Problem;

/**
 * The model in one state. The solver sees each zone's PSFs scaled to the calibration's strength, so
 * its unknown is the iron times that zone's strength. The penalties then weigh signal and not iron;
 * else they would favour whichever state gives most signal.
 *
 * @param values by zone and parameter
 * @param strengths by zone, the norm of a point's signal over that in the calibration's state
 */
record StatedModel(
    ParametricModel family,
    State state,
    ZonedPsfs psfs,
    List<double[]> values,
    List<LocalState> states,
    double[] strengths) {

  ZonedPsfs normalised() {
    return psfs.over(strengths);
  }

  /** What the solver solves. */
  Problem problem() {
    return family.seenBy(psfs).problem(normalised());
  }

  /** With both parts of the data, and the much cheaper model that the Gram matrix describes. */
  Problem untilted() {
    ZonedPsfs own = normalised();
    return new Problem(
        family.portraits.operator(
            state.sites().isEmpty() ? own : family.nominal.operator().untilted(own)),
        family.portraits.data(),
        family.portraits.gram(own),
        family.mesh().grid().stepsMm(),
        family.mesh().lengthsMm());
  }

  int zoneOf(Sites.Site site) {
    return psfs.zones().at(site.centreMm());
  }

  /** The slowing of its own that a site finds where it lies; NaN if none. */
  double ownAt(Sites.Site site) {
    int zone = zoneOf(site);
    return zone < state.own().length ? state.own()[zone] : Double.NaN;
  }

  /** The iron for a unit of the solver's image. */
  double ironAt(int voxel) {
    return 1
        / strengths[strengths.length == 1 ? 0 : psfs.zones().at(family.mesh().grid().at(voxel))];
  }

  /** Whether the map gives some site another drive than its zone has, beyond the band's error. */
  boolean lacksDriveAt(Sites.Site site) {
    List<Vec3> zone =
        family.mapped(
            state.sites().isEmpty() ? Vec3.ZERO : state.sites().get(zoneOf(site)).centreMm());
    List<Vec3> own = family.mapped(site.centreMm());
    return IntStream.range(0, own.size())
        .anyMatch(pass -> own.get(pass).minus(zone.get(pass)).length() > Uncertainty.NUMERICS / 2);
  }
}
