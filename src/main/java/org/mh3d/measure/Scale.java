package org.mh3d.measure;

import java.util.List;
import java.util.OptionalDouble;
import org.apache.commons.math3.distribution.TDistribution;
import org.apache.commons.math3.stat.descriptive.SummaryStatistics;
import org.mh3d.base.Axis;
import org.mh3d.base.BadInputException;
import org.mh3d.base.Numbers;
import org.mh3d.base.Vec3;
import org.mh3d.base.Volume;

/**
 * The µg of iron in one unit of an image, from vials of known iron in it.
 *
 * @param factors what each vial alone gives; none for an image that is taken as it is
 * @param sources those of the vials
 */
public record Scale(List<Double> factors, List<Region> sources) {
  public static final Scale NONE = new Scale(List.of(), List.of());

  /**
   * A vial of known iron.
   *
   * @param name what messages call it
   * @param positionMm on the image's grid
   */
  public record Vial(String name, Vec3 positionMm, double ironUg) {}

  public Scale {
    factors = List.copyOf(factors);
    sources = List.copyOf(sources);
  }

  /** Holds each vial against the one of these sources that is at its position. */
  public static Scale of(Volume image, List<Region> regions, List<Vial> vials) {
    return of(image, regions, vials, Vec3.ZERO);
  }

  /** The same in an image that was sharpened from a blur with this ℓ, by which the user went. */
  public static Scale of(Volume image, List<Region> regions, List<Vial> vials, Vec3 lengthsMm) {
    List<Measurement> sources = Measurement.of(image, regions);
    List<Measurement> partners =
        vials.stream().map(vial -> sourceAt(image, sources, vial, lengthsMm)).toList();
    Double[] factors = new Double[vials.size()];
    for (int i = 0; i < factors.length; i++) {
      int first = partners.indexOf(partners.get(i));
      if (first != i) {
        throw new BadInputException(
            "%s and %s are one source in the image. Give vials that it shows apart."
                .formatted(vials.get(first).name(), vials.get(i).name()));
      }
      factors[i] = vials.get(i).ironUg / partners.get(i).iron();
    }
    return new Scale(
        List.of(factors), partners.stream().map(sources::indexOf).map(regions::get).toList());
  }

  /** The nearest source that is within its own width, and two voxels or 4ℓ, of the vial. */
  private static Measurement sourceAt(
      Volume image, List<Measurement> sources, Vial vial, Vec3 lengthsMm) {
    Measurement nearest = null;
    double least = Double.POSITIVE_INFINITY;
    for (Measurement source : sources) {
      Vec3 away =
          Vec3.of(
              axis ->
                  image.grid().get(axis).size() == 1
                      ? 0
                      : source.centreMm().get(axis) - vial.positionMm.get(axis));
      if (away.length() < least) {
        least = away.length();
        nearest = source;
      }
    }
    double slackMm =
        Axis.ALL.stream()
            .filter(axis -> image.grid().get(axis).size() > 1)
            .mapToDouble(
                axis -> 2 * Math.max(image.grid().get(axis).stepMm(), 2 * lengthsMm.get(axis)))
            .max()
            .orElse(0);
    double width = nearest == null || Double.isNaN(nearest.meanFwhmMm()) ? 0 : nearest.meanFwhmMm();
    if (nearest == null || least > width + slackMm) {
      throw new BadInputException(
          vial.name()
              + " is at no source"
              + (nearest == null ? "" : ": the nearest is " + Numbers.brief(least) + " mm away")
              + ". Give positions as measure lists them without references.");
    }
    return nearest;
  }

  /** The vials' mean. Their errors are mostly those of pipetting, so each counts the same. */
  public double factor() {
    return factors.isEmpty() ? 1 : statistics().getMean();
  }

  /** The standard error of {@link #factor} over it; empty with fewer than two vials. */
  public OptionalDouble relativeError() {
    return factors.size() < 2
        ? OptionalDouble.empty()
        : OptionalDouble.of(
            statistics().getStandardDeviation() / Math.sqrt(factors.size()) / factor());
  }

  /**
   * The relative standard error that the vials give to all amounts: their scatter, widened by
   * Student's t since few vials may agree by chance, and no less than their own errors in the image
   * allow. A vial that the image's edge cuts makes the scale too high by what it lacks.
   */
  public double error(ErrorBudget budget, Cut cut) {
    double squares = 0;
    for (Region source : sources) {
      double lacking = cut.missing(source) / Doubt.REACH;
      squares +=
          budget
              .ofSource(source)
              .filter(doubt -> doubt.iron() > 0)
              .map(doubt -> Math.pow((doubt.deviation() + lacking) / doubt.iron(), 2))
              .orElse(0.0);
    }
    return error(Math.sqrt(squares) / sources.size());
  }

  /** The same, given the relative error that the image leaves in the vials' mean. */
  public double error(double own) {
    return relativeError().isEmpty()
        ? own
        : Math.max(own, relativeError().getAsDouble() * widening(factors.size() - 1));
  }

  /** Student's t over the normal quantile, for a scatter with so many degrees of freedom. */
  public static double widening(int freedom) {
    return new TDistribution(freedom).inverseCumulativeProbability(0.975) / Doubt.REACH;
  }

  private SummaryStatistics statistics() {
    SummaryStatistics statistics = new SummaryStatistics();
    factors.forEach(statistics::addValue);
    return statistics;
  }
}
