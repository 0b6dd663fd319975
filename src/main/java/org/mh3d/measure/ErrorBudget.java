package org.mh3d.measure;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.OptionalDouble;
import java.util.function.ToDoubleFunction;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;
import org.mh3d.base.Affine;
import org.mh3d.base.Vec3;
import org.mh3d.base.Volume;
import org.mh3d.base.math.Matrices;
import org.mh3d.reconstruction.Uncertainty;
import org.mh3d.reconstruction.Uncertainty.Site;

/** Adds up the errors of any region of one image, from what its reconstruction knew of them. */
public final class ErrorBudget {
  /** The error of a signal whose drive and tracer are known only as well as before any scan. */
  private static final double UNFITTED = 0.1;

  /** A site's errors are those of iron of a fixed shape; an image's shapes give way as well. */
  private static final double FREE_SHAPE = 1.5;

  /** The standard deviation of a share that may be anything from none to all. */
  private static final double ANY_SHARE = 1 / Math.sqrt(12);

  /** A spot that only just passes the price is lifted to one limit, so one is not enough. */
  private static final double CERTAIN_LIMITS = 2;

  /** A ghost appears where the errors happen to be largest, so 95% at one place is too few. */
  private static final double CERTAIN_ERRORS = 3;

  /** Tracer that has bound may give this share of the signal, and so hide more easily. */
  private static final double WEAKEST = 0.5;

  /** Gridding and the mesh miss up to 1% of any signal, even where noise hides that. */
  private static final double NUMERICS = 0.005;

  /** The price moves a faint source, which then reads low by up to this share of the limit. */
  private static final double STRAYED = 0.5;

  private static final int MOST_SITES = 40;

  /** A large region is looked at in so many places. */
  private static final int MOST_PLACES = 500;

  private final Voxels image;
  private final Uncertainty known;
  private final double unit;
  private final Affine toScanner;
  private final Affine toCells;
  private @Nullable Blur whole;

  /**
   * Takes an image with what is known of it.
   *
   * @param unit by which the image was multiplied since it was made
   * @param fromScanner how it was moved since
   */
  public ErrorBudget(Volume image, Uncertainty known, double unit, Affine fromScanner) {
    this.image = Voxels.of(image);
    this.unit = unit;
    toScanner = fromScanner.inverse().after(Affine.of(image.grid()));
    Vec3 steps = image.grid().stepsMm();
    double finest = Math.min(steps.x(), Math.min(steps.y(), steps.z()));
    toCells =
        Affine.scaling(
                Vec3.of(
                    axis -> 1 / Math.max(finest, Blur.CELL_LENGTHS * known.lengthsMm().get(axis))),
                Vec3.ZERO)
            .after(toScanner);
    this.known = known.sites().isEmpty() ? known.withSites(unfitted(image, known)) : known;
  }

  /** Where no state was fitted, the sources stand in for sites. */
  private List<Site> unfitted(Volume volume, Uncertainty bare) {
    List<Site> sites = new ArrayList<>();
    for (Region source :
        SourceFinder.find(volume, OptionalDouble.empty()).stream().limit(MOST_SITES).toList()) {
      int[] filled = filled(Arrays.stream(source.voxels()));
      Vec3 centre = Vec3.of(axis -> mean(filled, at -> at.get(axis)));
      sites.add(
          new Site(
              centre,
              Vec3.of(
                  axis ->
                      Math.sqrt(
                          3 * mean(filled, at -> Math.pow(at.get(axis) - centre.get(axis), 2)))),
              image.sum(filled) / unit,
              0,
              Double.NaN,
              UNFITTED,
              bare.misfit(),
              bare.noiseAt(centre)));
    }
    return sites;
  }

  /**
   * Of a source that was found. It may be nothing if most of its iron could be stronger
   * neighbours'.
   */
  public Optional<Doubt> ofSource(Region source) {
    return of(source, true);
  }

  /** Of a region that was given; empty if it lies wholly outside the scan. */
  public Optional<Doubt> ofRegion(Region region) {
    return of(region, false);
  }

  private Optional<Doubt> of(Region region, boolean found) {
    int[] filled = filled(Arrays.stream(region.voxels()));
    List<Vec3> places = places(region.voxels());
    if (filled.length == 0 && places.isEmpty()) {
      return Optional.empty();
    }
    double iron = image.sum(filled);
    Holding own = holding(filled, iron);
    Blur.Overlap overlap = overlap(filled);
    // Iron that is spread over many places gives the signal of their number's root, at most.
    double point = unit * mean(filled, known::noiseAt) * Math.sqrt(overlap.places());
    double noise = Math.max(own.noise, point);
    // It takes more iron to give the same signal in a state that is weak.
    double residue =
        mean(filled, at -> residue(own.others, at)) * noise / Math.max(Double.MIN_NORMAL, point);
    double[] errors = {
      NUMERICS * iron,
      FREE_SHAPE * own.state,
      FREE_SHAPE * own.misfit,
      FREE_SHAPE * noise,
      // The penalties take up to one detection limit from a source, and most is given back.
      ANY_SHARE * known.sparsity() * noise,
      ANY_SHARE * own.cropped,
      ANY_SHARE * overlap.all(),
      residue
    };
    double deviation = Math.sqrt(Matrices.dot(errors, errors, errors.length));
    double limit = known.sparsity() * noise * mean(filled, at -> masking(own.others, iron, at));
    double least =
        Math.max(
            CERTAIN_LIMITS * limit + CERTAIN_ERRORS * residue,
            found
                ? Math.max(CERTAIN_ERRORS * deviation, overlap.lead() < 0 ? 2 * overlap.all() : 0)
                : 0);
    // A weaker neighbour may be a piece of this source.
    double splinters = found ? Math.max(0, overlap.lead()) : 0;
    double unseen =
        iron > least
            ? 0
            : places.stream().mapToDouble(at -> unseen(own.others, at)).max().orElse(least);
    return Optional.of(
        new Doubt(
            iron,
            deviation,
            least,
            own.cropped + splinters + unseen + STRAYED * known.sparsity() * point,
            relaxationUs(own.held, iron)));
  }

  /**
   * What a region holds of the sites, and the errors that come with that.
   *
   * @param held by site, its iron in the region
   * @param others by site, the rest of its iron
   */
  private record Holding(
      double[] held, double[] others, double state, double misfit, double noise, double cropped) {}

  private Holding holding(int[] filled, double iron) {
    double[] held = new double[known.sites().size()];
    for (int voxel : filled) {
      int site = known.siteAt(place(voxel));
      if (site >= 0) {
        held[site] += image.values()[voxel];
      }
    }
    double loose = Math.max(0, iron - Arrays.stream(held).sum());
    // Neighbouring sites err alike, so their errors add as they are; only their noise does not.
    double state = loose * UNFITTED;
    double misfit = loose * known.misfit();
    double noise = 0;
    double cropped = 0;
    double[] others = new double[held.length];
    for (int s = 0; s < held.length; s++) {
      Site site = known.sites().get(s);
      double share =
          Math.min(1, held[s] / unit / Math.max(Double.MIN_NORMAL, site.iron() - site.cropped()));
      state += held[s] * site.stateError();
      misfit += held[s] * Math.max(site.misfit(), known.misfit());
      noise = Math.hypot(noise, unit * Math.sqrt(share) * site.noise());
      cropped += unit * share * site.cropped();
      others[s] = unit * (1 - share) * site.iron();
    }
    return new Holding(held, others, state, misfit, noise, cropped);
  }

  /** The largest point that could lie at a place and not be shown. */
  private double unseen(double[] others, Vec3 positionMm) {
    return ((1 + STRAYED / 2) * known.sparsity() + Doubt.REACH)
            * unit
            * known.noiseAt(positionMm)
            / WEAKEST
        + Doubt.REACH * residue(others, positionMm);
  }

  /**
   * The iron that leftovers, and errors in the signals of other sites' iron, could pass for. That
   * of a state falls with the signal, as a dipole's field does. What is unexplained has no known
   * shape, and is taken to fall only with the distance.
   */
  private double residue(double[] others, Vec3 positionMm) {
    double sum = Math.pow(unit * known.leftoverAt(positionMm), 2);
    for (int s = 0; s < others.length; s++) {
      Site site = known.sites().get(s);
      double fall = Uncertainty.fall(known.distance(site, positionMm));
      sum +=
          Math.pow(
              others[s]
                  * fall
                  * Math.hypot(site.stateError() * fall * fall, FREE_SHAPE * site.misfit()),
              2);
    }
    return Math.sqrt(sum);
  }

  /**
   * By how much the detection limit rises beside a stronger site, since only the part of a signal
   * that the site's does not share tells them apart.
   */
  private double masking(double[] others, double iron, Vec3 positionMm) {
    double shared = 0;
    for (int s = 0; s < others.length; s++) {
      double lengths = Math.max(1, known.distance(known.sites().get(s), positionMm));
      shared = Math.max(shared, others[s] > iron ? Uncertainty.fall(lengths) : 0);
    }
    return 1 / Math.sqrt(1 - shared * shared);
  }

  /** The iron that could as well belong to the region as to what lies around it. */
  private Blur.Overlap overlap(int[] filled) {
    if (filled.length == 0) {
      return new Blur.Overlap(0, 0, 1);
    }
    if (whole == null) {
      whole = new Blur(image, filled(IntStream.range(0, image.values().length)), toCells);
    }
    return new Blur(image, filled, toCells).overlapWithin(whole);
  }

  /** The mean over the iron, if most of it tells. */
  private OptionalDouble relaxationUs(double[] held, double iron) {
    double told = 0;
    double sum = 0;
    for (int s = 0; s < held.length; s++) {
      double us = known.sites().get(s).relaxationUs();
      told += Double.isNaN(us) ? 0 : held[s];
      sum += Double.isNaN(us) ? 0 : held[s] * us;
    }
    return told > iron / 2 ? OptionalDouble.of(sum / told) : OptionalDouble.empty();
  }

  private int[] filled(IntStream voxels) {
    return voxels.filter(voxel -> image.values()[voxel] > 0).toArray();
  }

  /** Over the iron in some voxels; 0 if there is none. */
  private double mean(int[] filled, ToDoubleFunction<Vec3> value) {
    double iron = Double.MIN_NORMAL;
    double sum = 0;
    for (int voxel : some(filled)) {
      iron += image.values()[voxel];
      sum += image.values()[voxel] * value.applyAsDouble(place(voxel));
    }
    return sum / iron;
  }

  /** Scanned places, spread over some voxels. */
  private List<Vec3> places(int[] voxels) {
    return Arrays.stream(some(voxels)).mapToObj(this::place).filter(known::covers).toList();
  }

  /** Steps of the golden ratio keep in step with no grid. */
  private static int[] some(int[] voxels) {
    return voxels.length <= MOST_PLACES
        ? voxels
        : IntStream.range(0, MOST_PLACES)
            .map(i -> voxels[(int) (i * (Math.sqrt(5) - 1) / 2 % 1 * voxels.length)])
            .toArray();
  }

  private Vec3 place(int voxel) {
    return toScanner.apply(image.place(voxel));
  }
}
