package org.mh3d.reconstruction;

import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import org.mh3d.base.Axis;
import org.mh3d.base.Grid;
import org.mh3d.base.Shape;
import org.mh3d.base.Vec3;

/**
 * What is known of an image's errors: enough to give any region of it an interval. Amounts are in
 * the image's unit, places in the scanner's coordinates, and errors are standard deviations.
 *
 * @param calibration the relative error that all amounts share
 * @param misfit the whole scan's residual, beyond noise, over its signal
 * @param lengthsMm the tracer's ℓ on each axis; infinite along a field-free line
 * @param sparsity how many times the noise a point must hold to be shown
 * @param centreMm that of the field of view
 * @param reachMm from there to its faces
 * @param noises the error that noise gives the amount of a point, at the {@link #PLACES}
 * @param leftovers none if the fit left only noise, or was not judged
 */
public record Uncertainty(
    double calibration,
    double misfit,
    Vec3 lengthsMm,
    double sparsity,
    Vec3 centreMm,
    Vec3 reachMm,
    List<Double> noises,
    List<Site> sites,
    List<Leftover> leftovers) {
  /** The middle and both ends of the view along each axis. */
  public static final Shape PLACES = new Shape(3, 3, 3);

  private static final Vec3 NOWHERE = Vec3.of(axis -> Double.NaN);

  static final Uncertainty UNKNOWN =
      new Uncertainty(
          Double.NaN,
          Double.NaN,
          NOWHERE,
          Double.NaN,
          NOWHERE,
          NOWHERE,
          Collections.nCopies((int) PLACES.voxels(), Double.NaN),
          List.of(),
          List.of());

  /** A calibration that does not know its error is taken to have this one. */
  private static final double UNKNOWN_CALIBRATION = 0.02;

  /** A site's iron lies within so many ℓ of its box. */
  private static final double SITE_MARGIN = 2;

  /** A site of so many detection limits tells its state to a percent or two. */
  private static final double BRIGHT = 50;

  /** A source's signal is about level for this many ℓ, and then falls with the distance. */
  private static final double TAIL_LENGTHS = 3;

  /**
   * A source, or a piece of an organ, that was given one state.
   *
   * @param reachMm half the side of an evenly filled box with the same spread
   * @param iron with what of it lies outside the image
   * @param cropped that part
   * @param relaxationUs NaN if the scan does not tell
   * @param stateError the relative error that the doubt of its state leaves in its signal
   * @param misfit the residual around it, beyond noise, over its signal
   * @param noise the iron, spread as its own, whose signal equals the noise
   */
  public record Site(
      Vec3 centreMm,
      Vec3 reachMm,
      double iron,
      double cropped,
      double relaxationUs,
      double stateError,
      double misfit,
      double noise) {}

  /**
   * A place where the residual matches a point whose phase is turned by a right angle. No iron
   * gives that, but disturbances and tracer in a wrong state do, about as much as they pass for
   * iron or hide it.
   *
   * @param signal that of the point, in the noise
   */
  public record Leftover(Vec3 centreMm, double signal) {
    /** What is left of its signal at a place. */
    public double at(Vec3 positionMm, Vec3 lengthsMm) {
      return signal * fall(positionMm.minus(centreMm).lengthIn(lengthsMm));
    }
  }

  /** The share of a signal that is left so many ℓ away. */
  public static double fall(double lengths) {
    return 1 / Math.hypot(1, lengths / TAIL_LENGTHS);
  }

  static Uncertainty of(Fit fit, double misfit) {
    Mesh mesh = fit.model().mesh();
    Grid grid = mesh.grid();
    Grid view = mesh.view();
    List<Double> noises = new ArrayList<>();
    for (int place = 0; place < PLACES.voxels(); place++) {
      int own = place;
      Vec3 index =
          Vec3.of(
              axis ->
                  (grid.get(axis).size()
                          - 1
                          + (PLACES.index(own, axis) - 1) * (view.get(axis).size() - 1))
                      / 2.0);
      int voxel = grid.shape().voxel((int) index.x(), (int) index.y(), (int) index.z());
      double energy = fit.objective().problem().gram().row(voxel, new int[] {voxel})[0];
      noises.add(1 / Math.sqrt(Math.max(Float.MIN_NORMAL, energy)));
    }
    // No place is seen worse than this unless its pixels are missing, and it would bend the rest.
    double worst = 10 * Collections.min(noises);
    return new Uncertainty(
        fit.model().calibration().gainError().orElse(UNKNOWN_CALIBRATION),
        misfit,
        mesh.lengthsMm(),
        fit.objective().weights().usualSparsity(),
        Vec3.of(axis -> view.get(axis).centreMm()),
        Vec3.of(axis -> view.get(axis).size() * view.get(axis).stepMm() / 2),
        noises.stream().map(noise -> Math.min(noise, worst)).toList(),
        fit.sites(),
        fit.leftovers());
  }

  public Uncertainty withSites(List<Site> others) {
    return new Uncertainty(
        calibration, misfit, lengthsMm, sparsity, centreMm, reachMm, noises, others, leftovers);
  }

  /** About the least point that the scan could show, in the middle of the view. */
  public double detectionLimit() {
    return sparsity * noiseAt(centreMm);
  }

  /**
   * The largest error of state among the sites that are so bright that noise cannot be its cause.
   */
  public double clearStateError() {
    return sites.stream()
        .filter(site -> site.iron > BRIGHT * sparsity * site.noise)
        .mapToDouble(Site::stateError)
        .max()
        .orElse(0);
  }

  /** The error that noise gives a point's amount, by parabolas through its logarithms. */
  public double noiseAt(Vec3 positionMm) {
    double logarithm = 0;
    for (int place = 0; place < noises.size(); place++) {
      double weight = 1;
      for (Axis axis : Axis.ALL) {
        double at =
            Math.max(
                -1, Math.min(1, (positionMm.get(axis) - centreMm.get(axis)) / reachMm.get(axis)));
        int node = PLACES.index(place, axis) - 1;
        weight *= node == 0 ? 1 - at * at : at * (at + node) / 2;
      }
      logarithm += weight * Math.log(noises.get(place));
    }
    return Math.exp(logarithm);
  }

  /** The iron that the {@link #leftovers} could pass for, or hide, at a place. */
  public double leftoverAt(Vec3 positionMm) {
    return noiseAt(positionMm)
        * leftovers.stream().mapToDouble(each -> each.at(positionMm, lengthsMm)).max().orElse(0);
  }

  /** Whether a place was scanned. */
  public boolean covers(Vec3 positionMm) {
    return Axis.ALL.stream()
        .allMatch(axis -> Math.abs(positionMm.get(axis) - centreMm.get(axis)) <= reachMm.get(axis));
  }

  /** How far a place lies outside a site's box, in ℓ. */
  public double distance(Site site, Vec3 positionMm) {
    return Vec3.of(
            axis ->
                Math.max(
                        0,
                        Math.abs(positionMm.get(axis) - site.centreMm.get(axis))
                            - site.reachMm.get(axis))
                    / lengthsMm.get(axis))
        .length();
  }

  /** The number of the site whose state holds at a place; −1 if none is near. */
  public int siteAt(Vec3 positionMm) {
    int nearest = -1;
    double least = Double.POSITIVE_INFINITY;
    for (int s = 0; s < sites.size(); s++) {
      double lengths = positionMm.minus(sites.get(s).centreMm).lengthIn(lengthsMm);
      if (lengths < least) {
        least = lengths;
        nearest = s;
      }
    }
    return nearest >= 0 && distance(sites.get(nearest), positionMm) <= SITE_MARGIN ? nearest : -1;
  }

  /** The tracer's τ₀ at a place; NaN if the scan does not tell. */
  public double relaxationUsAt(Vec3 positionMm) {
    int site = siteAt(positionMm);
    return site < 0 ? Double.NaN : sites.get(site).relaxationUs;
  }
}
