package org.mh3d.measure;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.BitSet;
import java.util.List;
import java.util.Optional;
import java.util.OptionalDouble;
import java.util.function.Supplier;
import java.util.function.ToDoubleFunction;
import java.util.stream.IntStream;
import org.mh3d.base.Affine;
import org.mh3d.base.Lazy;
import org.mh3d.base.Vec3;
import org.mh3d.base.Volume;
import org.mh3d.base.math.Subsample;
import org.mh3d.reconstruction.Uncertainty;
import org.mh3d.reconstruction.Uncertainty.Share;
import org.mh3d.reconstruction.Uncertainty.Site;
import org.mh3d.segmentation.Moments;
import org.mh3d.segmentation.Voxels;
import org.mh3d.solve.Problem;

/**
 * The error of any region of one image. Its variance is that of the fit (the noise's, and the
 * covariance of the sources' states), one term for the model's error, and one for the iron that its
 * border cuts.
 */
public final class ErrorBudget {
  /** A source at the detection limit is so many standard errors, and a certain one as many more. */
  private static final double LIMIT_ERRORS = 3;

  /** Tracer that has bound may give this share of the signal, and so hide more easily. */
  private static final double WEAKEST = 0.5;

  private final Voxels image;
  private final Uncertainty known;
  private final double unit;
  private final Affine toScanner;
  private final Affine toCells;
  private final Camouflage camouflage;

  /** Empty if the image is. */
  private final Supplier<Optional<Blur>> whole = Lazy.of(this::blurred);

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
    camouflage = new Camouflage(this.image, toScanner, known.lengthsMm());
    Vec3 steps = image.grid().stepsMm();
    double finest = Math.min(steps.x(), Math.min(steps.y(), steps.z()));
    toCells =
        Affine.scaling(
                Vec3.of(
                    axis -> 1 / Math.max(finest, Blur.CELL_LENGTHS * known.lengthsMm().get(axis))),
                Vec3.ZERO)
            .after(toScanner);
    this.known = known.sites().isEmpty() ? known.withUnfittedSources(sources(image)) : known;
  }

  /** In the scanner's coordinates, and the unit in which the image was made. */
  private List<Moments> sources(Volume volume) {
    return SourceFinder.find(volume, OptionalDouble.empty()).stream()
        .map(
            source ->
                Moments.of(
                    filled(Arrays.stream(source.voxels())),
                    voxel -> image.values()[voxel] / unit,
                    this::place))
        .toList();
  }

  /** Of a source that was found. It may be a piece of a neighbour, and a neighbour of it. */
  public Optional<Doubt> ofSource(Region source) {
    return of(source, true);
  }

  /** Of a region that was given; empty if it lies wholly outside the scan. */
  public Optional<Doubt> ofRegion(Region region) {
    return of(region, false);
  }

  /**
   * By region, the iron that a guided solve may have left just outside it: what lies within about
   * 6ℓ and in none of the regions. It is 0 for those that did not guide.
   */
  public double[] leaks(List<Region> regions) {
    if (regions.stream().noneMatch(Region::guided)) {
      return new double[regions.size()];
    }
    BitSet labelled = Region.union(regions);
    int[] rest =
        filled(IntStream.range(0, image.values().length).filter(voxel -> !labelled.get(voxel)));
    // Such iron is faint, and so can stand in for an organ's wherever their signals meet.
    Affine coarse =
        Affine.scaling(Vec3.of(axis -> 1 / (2 * Problem.LOBE)), Vec3.ZERO).after(toCells);
    Optional<Blur> outside =
        Optional.of(rest)
            .filter(some -> some.length > 0)
            .map(some -> new Blur(image, some, coarse));
    double[] leaks =
        regions.stream()
            .mapToDouble(
                region ->
                    outside
                        .filter(any -> region.voxels().length > 0)
                        .map(iron -> outline(region, coarse).reaches(iron))
                        .orElse(0.0))
            .toArray();
    // It can have strayed from only one of them, and noise alone leaves up to a detection limit.
    double strayed =
        Math.max(0, image.sum(rest) - unit * known.sparsity() * mean(rest, known::noiseAt));
    double share = Math.min(1, strayed / (Arrays.stream(leaks).sum() + Double.MIN_NORMAL));
    return Arrays.stream(leaks).map(leak -> share * leak).toArray();
  }

  private Blur outline(Region region, Affine cells) {
    return new Blur(image, region.voxels(), voxel -> 1, cells);
  }

  private Optional<Doubt> of(Region region, boolean found) {
    int[] filled = filled(Arrays.stream(region.voxels()));
    int[] places = places(region.voxels());
    if (filled.length == 0 && places.length == 0) {
      return Optional.empty();
    }
    double iron =
        region.backgrounds().isEmpty() ? image.sum(filled) : Math.max(0, region.iron(image));
    double[] held = held(filled);
    Blur.Overlap overlap = overlap(filled);
    // Iron that is spread over many places gives the signal of their number's root, at most.
    double noise = unit * mean(filled, known::noiseAt) * Math.sqrt(overlap.places());
    double[] shares = sharesOfSites(held);
    double cropped = unit * overSites(shares, Site::cropped);
    noise =
        Math.max(noise, unit * Math.sqrt(overSites(shares, site -> site.noise() * site.noise())));
    double limit = known.sparsity() * noise;
    // An organ that guided the solve was not searched for, and no L1 term has shrunk it.
    double shrinkage = region.guided() ? 0 : limit;
    double loose = Math.max(0, iron - Arrays.stream(held).sum());
    double fit =
        Math.pow(Math.max(noise, shrinkage / LIMIT_ERRORS), 2)
            + known.stateVariance(held)
            + Math.pow(Uncertainty.UNFITTED * loose, 2)
            + Math.pow(Uncertainty.NUMERICS * iron, 2);
    double model = noise * mean(filled, known::modelErrorAt);
    // A share that may be anything from none to all has a variance of a twelfth.
    double under = image.sum(filled) - iron;
    // Blur across an outline that the solve did not know goes one way, and may be all of the
    // overlap.
    boolean blurred = !found && !region.guided();
    double border =
        (cropped * cropped + under * under) / 12
            + Math.pow(overlap.all(), 2) / (blurred ? Doubt.REACH * Doubt.REACH : 12);
    double deviation = Math.sqrt(fit + model * model + border);
    double least =
        found
            ? Math.max(limit + LIMIT_ERRORS * deviation, overlap.lead() < 0 ? 2 * overlap.all() : 0)
            : limit + Math.hypot(limit, LIMIT_ERRORS * model);
    double unseen =
        iron > least ? 0 : Arrays.stream(places).mapToDouble(this::unseen).max().orElse(least);
    double detectionLimit =
        Arrays.stream(found ? new int[] {brightest(region)} : places)
            .mapToDouble(this::detectionLimit)
            .max()
            .orElse(Double.NaN);
    return Optional.of(
        new Doubt(
            iron,
            deviation,
            least,
            cropped
                + (found ? Math.max(0, overlap.lead()) : blurred ? carriedOut(region, filled) : 0)
                + unseen,
            detectionLimit,
            relaxationUs(held, iron),
            shares(held, image.sum(filled))));
  }

  /** The sites' shares, weighed by what a region holds of each. */
  private List<Share> shares(double[] held, double all) {
    int[] sites = IntStream.range(0, held.length).filter(s -> held[s] > 0).toArray();
    int tracers =
        Arrays.stream(sites).map(s -> known.sites().get(s).shares().size()).min().orElse(0);
    double told = Arrays.stream(held).sum();
    double[] pieces = sharesOfSites(held);
    List<Share> shares = new ArrayList<>();
    for (int tracer = 0; tracer < tracers; tracer++) {
      double value = 0;
      double error = 0;
      // Iron that belongs to no site may be any tracer's.
      double range = Math.max(0, 1 - told / all);
      for (int s : sites) {
        Share own = known.sites().get(s).shares().get(tracer);
        double weight = held[s] / told;
        value += weight * own.value();
        // One calibration's fault bends all sites alike, so their errors add.
        error += weight * own.error();
        // A piece of a site may hold all of its tracer, or as little as the rest leaves over.
        double piece = pieces[s];
        double least = Math.max(0, 1 - (1 - own.value()) / piece);
        range += weight * (Math.min(1, own.value() / piece) - least);
      }
      shares.add(new Share(value, Math.hypot(error, range / Math.sqrt(12))));
    }
    return shares;
  }

  private double overSites(double[] weights, ToDoubleFunction<Site> value) {
    return IntStream.range(0, weights.length)
        .mapToDouble(s -> weights[s] * value.applyAsDouble(known.sites().get(s)))
        .sum();
  }

  /** By site, the share of its iron in the image that some amounts of it are. */
  private double[] sharesOfSites(double[] held) {
    double[] shares = new double[held.length];
    Arrays.setAll(
        shares,
        s ->
            Math.min(
                1,
                held[s]
                    / unit
                    / Math.max(
                        Double.MIN_NORMAL,
                        known.sites().get(s).iron() - known.sites().get(s).cropped())));
    return shares;
  }

  /** The most iron that blur may have moved from a region into its surroundings. */
  private double carriedOut(Region region, int[] filled) {
    Blur outline = outline(region, toCells);
    double own = filled.length == 0 ? 0 : outline.reaches(new Blur(image, filled, toCells));
    return Math.max(0, whole.get().map(outline::reaches).orElse(0.0) - own);
  }

  /** By site, its iron among some voxels. */
  private double[] held(int[] filled) {
    double[] held = new double[known.sites().size()];
    for (int voxel : filled) {
      int site = known.siteAt(place(voxel));
      if (site >= 0) {
        held[site] += image.values()[voxel];
      }
    }
    return held;
  }

  private int brightest(Region region) {
    return Arrays.stream(region.voxels())
        .reduce((one, other) -> image.values()[other] > image.values()[one] ? other : one)
        .orElseThrow();
  }

  /** The least point that the image could show in a voxel, beside what else is there. */
  private double detectionLimit(int voxel) {
    Vec3 positionMm = place(voxel);
    return unit * known.noiseAt(positionMm) * (known.sparsity() + known.modelErrorAt(positionMm))
        + camouflage.at(voxel);
  }

  /** The largest point that could lie in a voxel and not be shown. */
  private double unseen(int voxel) {
    Vec3 positionMm = place(voxel);
    return unit
        * known.noiseAt(positionMm)
        * (known.sparsity() * (1 + Doubt.REACH / LIMIT_ERRORS) / WEAKEST
            + Doubt.REACH * known.modelErrorAt(positionMm));
  }

  /** The iron that could as well belong to the region as to what lies around it. */
  private Blur.Overlap overlap(int[] filled) {
    if (filled.length == 0) {
      return new Blur.Overlap(0, 0, 1);
    }
    return new Blur(image, filled, toCells).overlapWithin(whole.get().orElseThrow());
  }

  private Optional<Blur> blurred() {
    return Optional.of(filled(IntStream.range(0, image.values().length)))
        .filter(all -> all.length > 0)
        .map(all -> new Blur(image, all, toCells));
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

  /** Some voxels that were scanned, spread over these. */
  private int[] places(int[] voxels) {
    return Arrays.stream(some(voxels)).filter(voxel -> known.covers(place(voxel))).toArray();
  }

  private static int[] some(int[] voxels) {
    return Subsample.forMean(voxels.length).map(i -> voxels[i]).toArray();
  }

  private Vec3 place(int voxel) {
    return toScanner.apply(image.place(voxel));
  }
}
