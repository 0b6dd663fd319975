package org.mh3d.calibration.point;

import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.TreeMap;
import java.util.function.Function;
import java.util.function.IntPredicate;
import java.util.stream.IntStream;
import org.apache.commons.math3.complex.Complex;
import org.mh3d.base.Axis;
import org.mh3d.base.Numbers;
import org.mh3d.base.Shape;
import org.mh3d.base.math.Cholesky;
import org.mh3d.base.math.Matrices;
import org.mh3d.base.math.Significance;
import org.mh3d.physics.Discrepancy;
import org.mh3d.portrait.Portraits;
import org.mh3d.scan.Scanner;

/**
 * Fits a {@link Discrepancy} to what a tracer's model leaves of a sample, by Gaussian-process
 * regression. It is tried on each slab with that slab left out, since a scan will ask for it
 * between them.
 */
public final class DiscrepancyFit {
  /** Every so many slabs are left out together. */
  private static final int FOLDS = 11;

  /** Fewer slabs say nothing of the fields between them. */
  private static final int LEAST_SLABS = 7;

  /** The fit's time grows with the cube of their number. */
  private static final int MOST_COLUMNS = 24;

  /** The share of the misfit's energy that smooth bumps miss, however low the noise. */
  private static final double LEAST_RIDGE = 1e-4;

  private final Discrepancy.Bumps bumps;
  private final double[] alongMt;

  /** By pixel of a slab, each row of bumps. */
  private final double[][] across;

  private final double[][] acrossProducts;

  /** By voxel of the portraits, its slab and its pixel there. */
  private final int[] slabs;

  private final int[] pixels;

  /**
   * A source whose tracer has a discrepancy.
   *
   * @param unseenMisfit the share of the signal by which it fits unseen slabs worse than seen ones
   */
  public record Found(Source source, double unseenMisfit) {}

  private DiscrepancyFit(Portraits portraits, Source source) {
    Scanner scanner = portraits.scanner();
    Axis drive = scanner.firstPass().driveAxis();
    Function<Axis, double[]> fields =
        axis ->
            Arrays.stream(portraits.grid().along(axis))
                .map(
                    mm ->
                        scanner.gradientTeslaPerM().get(axis)
                            * (source.positionMm().get(axis) - mm))
                .toArray();
    alongMt = fields.apply(drive);
    double[] first = fields.apply(drive.others().get(0));
    double[] second = fields.apply(drive.others().get(1));
    double[] acrossMt = new double[first.length * second.length];
    Arrays.setAll(acrossMt, i -> Math.hypot(first[i % first.length], second[i / first.length]));
    double reachMt = Arrays.stream(alongMt).map(Math::abs).max().orElseThrow();
    double kneeMt = 3 / source.tracer().detailBetaPerMt();
    bumps =
        Discrepancy.Bumps.covering(
            Math.max(
                Math.max(kneeMt / 3, Math.abs(alongMt[1] - alongMt[0]) / 2),
                reachMt / MOST_COLUMNS),
            reachMt,
            kneeMt,
            Arrays.stream(acrossMt).max().orElseThrow());
    across = Arrays.stream(acrossMt).mapToObj(bumps::across).toArray(double[][]::new);
    acrossProducts = Matrices.product(Matrices.transposed(across), across);
    Shape shape = portraits.grid().shape();
    slabs =
        IntStream.range(0, (int) shape.voxels()).map(voxel -> shape.index(voxel, drive)).toArray();
    pixels =
        IntStream.range(0, slabs.length)
            .map(
                voxel ->
                    shape.index(voxel, drive.others().get(0))
                        + first.length * shape.index(voxel, drive.others().get(1)))
            .toArray();
  }

  /**
   * Empty unless it halves the misfit of slabs that it has not seen.
   *
   * @param model that of all the portraits' pixels
   */
  public static Optional<Found> of(
      Portraits portraits, PointModel model, TracerSearch search, Source source) {
    // The sample's place was found beside a larger misfit, so it is found again.
    return Optional.of(source)
        .filter(any -> source.tracer().hasDynamics())
        .flatMap(any -> at(portraits, model, source))
        .flatMap(
            first ->
                at(portraits, model, search.placed(first.source).source().with(source.tracer())));
  }

  private static Optional<Found> at(Portraits portraits, PointModel model, Source source) {
    Scanner scanner = portraits.scanner();
    Axis drive = scanner.firstPass().driveAxis();
    if (scanner.passes().size() > 1
        || portraits.grid().along(drive).length < LEAST_SLABS
        || portraits.channels().stream()
            .anyMatch(each -> scanner.receiveAxis(each.channel()) != drive)) {
      return Optional.empty();
    }
    DiscrepancyFit fit = new DiscrepancyFit(portraits, source);
    double[] residuals = new double[model.residualCount()];
    List<PointModel.Match> matches = model.match(source, residuals);
    double[] variances = model.smoothVariances(matches);
    Map<Integer, List<Double>> weights = new TreeMap<>();
    double before = 0;
    double gained = 0;
    double optimism = 0;
    for (int c = 0; c < matches.size(); c++) {
      PointModel.Match match = matches.get(c);
      double power = Math.pow(match.gain().abs(), 2);
      double variance = Math.pow(portraits.channels().get(c).noiseVolts(), 2);
      double excess =
          match.residualEnergy() - Math.min(match.noiseEnergy(), 2 * match.pixels() * variance);
      int harmonic = portraits.channels().get(c).channel().harmonic();
      Regression own =
          fit
          .new Regression(
              harmonic,
              fit.projections(residuals, c, match.gain()),
              Math.max(variances[c], variance) / Math.max(Double.MIN_NORMAL, excess));
      double gain = power * own.crossValidatedGain();
      before += Math.max(0, excess);

      if (gain > Significance.threshold(1) * variances[c]) {
        weights.put(harmonic, own.weights());
        gained += gain;
        optimism += power * own.gain(slab -> true, slab -> true) - gain;
      }
    }
    double data = matches.stream().mapToDouble(PointModel.Match::dataEnergy).sum();
    return gained > before / 2 && before > Math.pow(SourceFit.GOOD_ENOUGH, 2) * data
        ? Optional.of(
            new Found(
                source.with(source.tracer().with(new Discrepancy(fit.bumps, weights))),
                Math.sqrt(Math.max(0, optimism) / data)))
        : Optional.empty();
  }

  /**
   * {@code [real, imaginary][slab][row]}: one channel's residuals over its gain, times each row.
   */
  private double[][][] projections(double[] residuals, int channel, Complex gain) {
    double[][][] sums = new double[2][alongMt.length][bumps.rows()];
    for (int voxel = 0, i = 2 * slabs.length * channel; voxel < slabs.length; voxel++, i += 2) {
      Complex own = new Complex(residuals[i], residuals[i + 1]).divide(gain);
      Matrices.add(sums[0][slabs[voxel]], own.getReal(), across[pixels[voxel]], bumps.rows());
      Matrices.add(sums[1][slabs[voxel]], own.getImaginary(), across[pixels[voxel]], bumps.rows());
    }
    return sums;
  }

  /**
   * That of one harmonic. The prior lets the bumps together hold as much as is left beyond noise.
   */
  private final class Regression {
    private final double[][] along;
    private final double[][][] projections;
    private final double ridge;

    Regression(int harmonic, double[][][] projections, double noiseOverExcess) {
      this.projections = projections;
      along =
          Arrays.stream(alongMt)
              .mapToObj(field -> bumps.along(field, harmonic))
              .toArray(double[][]::new);
      double[][] all = normal(slab -> true);
      ridge =
          2
              * Math.max(LEAST_RIDGE, noiseOverExcess)
              * IntStream.range(0, all.length).mapToDouble(i -> all[i][i]).sum();
    }

    /** A Kronecker product, so the slabs are summed in its small factor. */
    private double[][] normal(IntPredicate used) {
      int columns = bumps.columns();
      double[][] slabsUsed =
          IntStream.range(0, along.length)
              .filter(used)
              .mapToObj(slab -> along[slab])
              .toArray(double[][]::new);
      double[][] alongProducts = Matrices.product(Matrices.transposed(slabsUsed), slabsUsed);
      double[][] normal = new double[bumps.count()][bumps.count()];
      for (int i = 0; i < normal.length; i++) {
        for (int j = 0; j < normal.length; j++) {
          normal[i][j] =
              acrossProducts[i / columns][j / columns] * alongProducts[i % columns][j % columns];
        }
      }
      return normal;
    }

    private double[] products(int part, IntPredicate used) {
      int columns = bumps.columns();
      double[] products = new double[bumps.count()];
      Arrays.setAll(
          products,
          i ->
              IntStream.range(0, along.length)
                  .filter(used)
                  .mapToDouble(
                      slab -> projections[part][slab][i / columns] * along[slab][i % columns])
                  .sum());
      return products;
    }

    private double[][] fitted(IntPredicate used) {
      double[][] normal = normal(used);
      for (int i = 0; i < normal.length; i++) {
        normal[i][i] += ridge;
      }
      Cholesky factor = new Cholesky(normal);
      return new double[][] {factor.solve(products(0, used)), factor.solve(products(1, used))};
    }

    List<Double> weights() {
      return Arrays.stream(fitted(slab -> true))
          .flatMapToDouble(Arrays::stream)
          .map(Numbers::rounded)
          .boxed()
          .toList();
    }

    /** The energy that it takes off slabs which it has not seen. */
    double crossValidatedGain() {
      return IntStream.range(0, Math.min(FOLDS, along.length))
          .mapToDouble(fold -> gain(slab -> slab % FOLDS != fold, slab -> slab % FOLDS == fold))
          .sum();
    }

    /** The energy that a fit of some slabs takes off others. */
    double gain(IntPredicate seen, IntPredicate tried) {
      double[][] weights = fitted(seen);
      double[][] normal = normal(tried);
      return IntStream.range(0, 2)
          .mapToDouble(
              part ->
                  2 * Span.dot(weights[part], products(part, tried))
                      - Span.dot(weights[part], Matrices.times(normal, weights[part])))
          .sum();
    }
  }
}
