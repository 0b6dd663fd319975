package org.mh3d.physics.field;

import java.util.ArrayList;
import java.util.List;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.mh3d.base.Axis;
import org.mh3d.base.BadInputException;
import org.mh3d.base.Numbers;
import org.mh3d.base.Vec3;
import org.mh3d.base.math.Robust;

/** A smooth field through probe points. Well beyond them it goes on in a straight line. */
public final class FittedField implements VectorField {
  private static final int LEAST_POINTS = 6;

  /** The polynomial is followed out to so many of the region's radii. */
  private static final double FOLLOWED = 1.25;

  /** Shares of the field's size: a probe is good to a percent or better. */
  private static final double USUAL_MISFIT = 0.02;

  private static final double WORST_MISFIT = 0.15;

  /** A mistyped point misses by this many times the median, and by more than is usual. */
  private static final double STRAY = 6;

  private static final int MOST_STRAYS = 3;

  private final String name;
  private final ProbedRegion region;
  private final List<String> warnings;
  private final PolynomialFit fit;
  private final double factor;
  private final List<Vec3> slopes;

  private FittedField(
      String name, ProbedRegion region, List<String> warnings, PolynomialFit fit, double factor) {
    this.name = name;
    this.region = region;
    this.warnings = List.copyOf(warnings);
    this.fit = fit;
    this.factor = factor;
    slopes =
        Axis.ALL.stream()
            .map(along -> Vec3.of(axis -> axis == along ? 1e-4 : 0))
            .map(step -> fit.at(step).minus(fit.at(step.times(-1))).times(1 / 2e-4))
            .toList();
  }

  /** Fits the readings, without a few that lie far off the rest. */
  public static FittedField of(Probes probes) {
    List<Vec3> positions = probes.readings().stream().map(Probes.Reading::positionMm).toList();
    if (Set.copyOf(positions).size() < LEAST_POINTS) {
      throw new BadInputException(
          "%s holds %s different point(s), and a field needs at least %s. Probe some dozens, around the whole field of view."
              .formatted(probes.name(), Set.copyOf(positions).size(), LEAST_POINTS));
    }
    ProbedRegion region = new ProbedRegion(positions);
    Set<Axis> axes = Axis.ALL.stream().filter(region::spans).collect(Collectors.toSet());
    List<Vec3> points = new ArrayList<>(positions.stream().map(at -> scaled(region, at)).toList());
    List<Vec3> values =
        new ArrayList<>(probes.readings().stream().map(Probes.Reading::value).toList());
    double size = Robust.quantile(values.size(), i -> values.get(i).length(), 0.75);
    if (!(size > 0)) {
      throw new BadInputException(
          probes.name() + " is zero at nearly every point; check its columns.");
    }
    List<String> warnings = new ArrayList<>(probes.warnings());
    PolynomialFit fit = PolynomialFit.of(points, values, axes);
    for (int strays = 0; strays < MOST_STRAYS; strays++) {
      PolynomialFit known = fit;
      double[] misses =
          IntStream.range(0, points.size())
              .mapToDouble(i -> known.at(points.get(i)).minus(values.get(i)).length())
              .toArray();
      int worst =
          IntStream.range(0, misses.length)
              .reduce((a, b) -> misses[b] > misses[a] ? b : a)
              .orElseThrow();
      if (misses[worst]
          < Math.max(USUAL_MISFIT * size, STRAY * Robust.median(misses.length, i -> misses[i]))) {
        break;
      }
      warnings.add(
          probes.name()
              + ": the point at "
              + region.centreMm().plus(points.get(worst).times(region.radiusMm()))
              + " mm disagrees with its neighbours, and is left out.");
      points.remove(worst);
      values.remove(worst);
      fit = PolynomialFit.of(points, values, axes);
    }
    double misfit = Math.min(1, fit.error() / size);
    String missed =
        "A smooth field misses the points of " + probes.name() + " by " + Numbers.percent(misfit);
    if (misfit > WORST_MISFIT) {
      throw new BadInputException(
          missed
              + ". Check that each value stands beside its own position, and that no point is next to a winding.");
    }
    if (misfit > USUAL_MISFIT) {
      warnings.add(missed + ", so amounts may be off by as much.");
    }
    return new FittedField(probes.name(), region, warnings, fit, 1);
  }

  private static Vec3 scaled(ProbedRegion region, Vec3 positionMm) {
    return positionMm.minus(region.centreMm()).times(1 / region.radiusMm());
  }

  @Override
  public Vec3 at(Vec3 positionMm) {
    Vec3 point = scaled(region, positionMm);
    double distance = point.length();
    if (distance <= FOLLOWED) {
      return fit.at(point).times(factor);
    }
    Vec3 edge = point.times(FOLLOWED / distance);
    Vec3 value = fit.at(edge);
    for (Axis axis : Axis.ALL) {
      value = value.plus(slopes.get(axis.index()).times(point.get(axis) - edge.get(axis)));
    }
    return value.times(factor);
  }

  @Override
  public boolean covers(Vec3 positionMm) {
    return region.contains(positionMm);
  }

  public String name() {
    return name;
  }

  /** What the user should hear of the points and their fit. */
  public List<String> warnings() {
    return warnings;
  }

  public Vec3 centreMm() {
    return region.centreMm();
  }

  /** How far from the centre the points reach. */
  public double radiusMm() {
    return region.radiusMm();
  }

  /** Where the points lie, in words. */
  public String extent() {
    return region.toString();
  }

  boolean spans(Axis axis) {
    return region.spans(axis);
  }

  FittedField warning(String more) {
    return new FittedField(
        name, region, Stream.concat(warnings.stream(), Stream.of(more)).toList(), fit, factor);
  }

  public FittedField times(double more) {
    return new FittedField(name, region, warnings, fit, factor * more);
  }
}
