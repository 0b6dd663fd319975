package org.mh3d.reconstruction;

import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.stream.IntStream;
import org.mh3d.base.Axis;
import org.mh3d.base.Grid;
import org.mh3d.base.Shape;
import org.mh3d.base.Vec3;
import org.mh3d.base.math.Robust;
import org.mh3d.base.math.Significance;
import org.mh3d.segmentation.Moments;
import org.mh3d.solve.Problem;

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
 * @param modelErrors none if the fit left only noise, or was not judged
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
    List<ModelError> modelErrors) {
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
  public static final double UNKNOWN_CALIBRATION = 0.02;

  /** Gridding and the mesh miss about this share of any signal, even where noise hides that. */
  public static final double NUMERICS = 0.005;

  /** The relative error of a signal whose drive and tracer are known only as before any scan. */
  public static final double UNFITTED = 0.15;

  /** A site of so many detection limits tells its state to a percent or two. */
  private static final double BRIGHT = 50;

  /**
   * A source, or a piece of an organ, that was given one state.
   *
   * @param reachMm half the side of an evenly filled box with the same spread
   * @param iron with what of it lies outside the image
   * @param cropped that part
   * @param relaxationUs NaN if the scan does not tell
   * @param noise the iron, spread as its own, whose signal equals the noise
   * @param covariances those of the relative errors that the fitted parameters leave in its amount
   *     and in each earlier site's, and then its own variance
   * @param shares of its iron, by calibration; none if there was only one
   */
  public record Site(
      Vec3 centreMm,
      Vec3 reachMm,
      double iron,
      double cropped,
      double relaxationUs,
      double noise,
      List<Double> covariances,
      List<Share> shares) {
    /** Of one tracer. */
    public Site(
        Vec3 centreMm,
        Vec3 reachMm,
        double iron,
        double cropped,
        double relaxationUs,
        double noise,
        List<Double> covariances) {
      this(centreMm, reachMm, iron, cropped, relaxationUs, noise, covariances, List.of());
    }

    /** Its relative standard error. */
    public double stateError() {
      return Math.sqrt(covariances.get(covariances.size() - 1));
    }

    private Site times(double factor) {
      return new Site(
          centreMm,
          reachMm,
          factor * iron,
          factor * cropped,
          relaxationUs,
          factor * noise,
          covariances,
          shares);
    }

    private Site untold() {
      return new Site(centreMm, reachMm, iron, cropped, Double.NaN, noise, covariances, shares);
    }
  }

  /**
   * One tracer's part of a site's iron, and the standard error of that part; both as shares of all.
   */
  public record Share(double value, double error) {}

  /**
   * A box in which the residual shows an error of the model. As much again may have passed for iron
   * there, or hidden it.
   *
   * @param signal its norm, in the noise
   */
  public record ModelError(Vec3 centreMm, Vec3 reachMm, double signal) {

    /** What is left of it at a place: a signal's tails fall with the distance. */
    public double at(Vec3 positionMm, Vec3 lengthsMm) {
      return signal
          / Math.hypot(1, outside(centreMm, reachMm, positionMm, lengthsMm) / Problem.LOBE);
    }
  }

  /**
   * Takes the scan's misfit beyond noise.
   *
   * @param failure the share of the signal that a failed test of fit leaves unexplained, or 0
   */
  static Uncertainty of(Fit fit, double misfit, double failure) {
    Mesh mesh = fit.model().mesh();
    Grid grid = mesh.grid();
    Grid view = mesh.view();
    List<Double> noises = new ArrayList<>();
    double[] irons = new double[(int) PLACES.voxels()];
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
      double energy = fit.objective().problem().gram().diagonal(voxel);
      noises.add(1 / Math.sqrt(Math.max(Float.MIN_NORMAL, energy)));
      // Of several tracers, the weakest sets the limit.
      irons[place] =
          IntStream.range(0, fit.objective().problem().layers())
              .mapToDouble(
                  layer -> fit.ironAt().applyAsDouble(voxel + layer * (int) grid.shape().voxels()))
              .max()
              .orElseThrow();
    }
    // New iron is taken to be in the state that most of the view has.
    double usual = Robust.median(irons.length, place -> irons[place]);
    // No place is seen worse than this unless its pixels are missing, and it would bend the rest.
    double worst = 10 * Collections.min(noises);
    List<ModelError> errors = new ArrayList<>(fit.modelErrors());
    for (Site site : failure > 0 ? fit.sites() : List.<Site>of()) {
      // A model that is wrong has bent the image and the parameters to hide most of its error.
      errors.add(
          new ModelError(
              site.centreMm,
              site.reachMm,
              Significance.DEVIATIONS * failure * site.iron / site.noise));
    }
    return new Uncertainty(
        fit.model().calibration().gainError().orElse(UNKNOWN_CALIBRATION),
        misfit,
        mesh.lengthsMm(),
        fit.objective().weights().usualSparsity(),
        Vec3.of(axis -> view.get(axis).centreMm()),
        Vec3.of(axis -> view.get(axis).size() * view.get(axis).stepMm() / 2),
        noises.stream().map(noise -> usual * Math.min(noise, worst)).toList(),
        fit.goodness().filter(GoodnessOfFit::fails).isPresent()
            ? fit.sites().stream().map(Site::untold).toList()
            : fit.sites(),
        errors);
  }

  /**
   * For an image whose residual was not looked at: each source is taken to leave the scan's misfit.
   */
  public Uncertainty withUnfittedSources(List<Moments> sources) {

    List<ModelError> errors = new ArrayList<>(modelErrors);
    for (Moments source : sources) {
      errors.add(
          new ModelError(
              source.centreMm(),
              source.reachMm(),
              misfit * source.iron() / noiseAt(source.centreMm())));
    }
    return new Uncertainty(
        calibration, misfit, lengthsMm, sparsity, centreMm, reachMm, noises, sites, errors);
  }

  /** For the image times a factor, which has this relative error. */
  public Uncertainty scaled(double factor, double error) {
    return new Uncertainty(
        error,
        misfit,
        lengthsMm,
        sparsity,
        centreMm,
        reachMm,
        noises.stream().map(noise -> factor * noise).toList(),
        sites.stream().map(site -> site.times(factor)).toList(),
        modelErrors);
  }

  /** The variance that the parameters give to a sum of these amounts of the sites. */
  public double stateVariance(double[] amounts) {
    double sum = 0;
    for (int s = 0; s < amounts.length; s++) {
      for (int other = 0; amounts[s] != 0 && other <= s; other++) {
        sum +=
            (other == s ? 1 : 2)
                * amounts[s]
                * amounts[other]
                * sites.get(s).covariances.get(other);
      }
    }
    return Math.max(0, sum);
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

  /** The signal, in the noise, that the model's error could pass for at a place, or hide. */
  public double modelErrorAt(Vec3 positionMm) {
    return modelErrors.stream().mapToDouble(each -> each.at(positionMm, lengthsMm)).max().orElse(0);
  }

  /** Whether a place was scanned. */
  public boolean covers(Vec3 positionMm) {
    return Axis.ALL.stream()
        .allMatch(axis -> Math.abs(positionMm.get(axis) - centreMm.get(axis)) <= reachMm.get(axis));
  }

  /** How far a place lies outside a site's box, in ℓ. */
  public double distance(Site site, Vec3 positionMm) {
    return outside(site.centreMm, site.reachMm, positionMm, lengthsMm);
  }

  private static double outside(Vec3 centreMm, Vec3 reachMm, Vec3 positionMm, Vec3 lengthsMm) {
    return Vec3.of(
            axis ->
                Math.max(0, Math.abs(positionMm.get(axis) - centreMm.get(axis)) - reachMm.get(axis))
                    / lengthsMm.get(axis))
        .length();
  }

  /** Half the sides of the box in which the state of a site with some reach holds. */
  public static Vec3 zoneMm(Vec3 reachMm, Vec3 lengthsMm) {
    return reachMm.times(1.5).plus(lengthsMm.times(Problem.LOBE));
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
    if (nearest < 0) {
      return -1;
    }
    Site site = sites.get(nearest);
    return outside(site.centreMm, zoneMm(site.reachMm, lengthsMm), positionMm, lengthsMm) == 0
        ? nearest
        : -1;
  }

  /** The tracer's τ₀ at a place; NaN if the scan does not tell. */
  public double relaxationUsAt(Vec3 positionMm) {
    int site = siteAt(positionMm);
    return site < 0 ? Double.NaN : sites.get(site).relaxationUs;
  }
}
