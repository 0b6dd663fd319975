package org.mh3d.calibration.point;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.EnumMap;
import java.util.List;
import java.util.Map;
import java.util.PrimitiveIterator;
import org.mh3d.base.Axis;
import org.mh3d.base.Vec3;
import org.mh3d.physics.Tracer;
import org.mh3d.scan.Scanner;

/**
 * What a fit may change of a source, as numbers that are 0 at its start: lengths in ℓ, and
 * logarithms of what must be positive. The number of cores, whether they relax, whether the drive
 * is trusted, and whether the sample is a point or round, are kept.
 *
 * @param axes those along which the source may move
 */
record Parameters(Scanner scanner, Source start, List<Axis> axes, Freedom freedom) {
  /** Each includes those before it. */
  enum Freedom {
    PLACE,
    SHARES,
    TRACER,
    LAW
  }

  /** Beyond any iron-oxide tracer; the limits only keep a wild step affordable. */
  private static final double SMALLEST_NM = 4;

  private static final double LARGEST_NM = 60;
  private static final double SLOWEST_US = 1000;
  private static final double WILDEST_DRIVE = 2.5;

  /** Beyond this factor the law is a pure power, in which τ₀ has no meaning. */
  private static final double LARGEST_FACTOR = 4;

  private static final double LEAST_POWER = 0.5;
  private static final double LARGEST_POWER = 4;

  /** The law's power turns about a ξ at which harmonics arise, which parts it from the factor. */
  private static final double PIVOT = 3;

  int count() {
    Tracer tracer = start.tracer();
    int relaxing = tracer.relaxationUs() == 0 ? 0 : freedom == Freedom.LAW ? 3 : 1;
    return axes.size()
        + start.drives().size()
        + spreads()
        + switch (freedom) {
          case PLACE -> 0;
          case SHARES -> tracer.cores().size() - 1;
          case TRACER, LAW -> 2 * tracer.cores().size() - 1 + relaxing;
        };
  }

  private int spreads() {
    return start.isPoint() ? 0 : start.isRound() ? 1 : axes.size();
  }

  /** The same freedom about another source. */
  Parameters from(Source other) {
    return new Parameters(scanner, other, axes, freedom);
  }

  Source at(double[] changes) {
    Vec3 position =
        Vec3.of(
            axis ->
                start.positionMm().get(axis)
                    + (axes.contains(axis)
                        ? changes[axes.indexOf(axis)] * start.tracer().lengthMm(scanner, axis)
                        : 0));
    Map<Axis, Double> drives = new EnumMap<>(Axis.class);
    for (Axis axis : Axis.ALL) {
      Double factor = start.drives().get(axis);
      if (factor != null) {
        drives.put(
            axis,
            within(
                factor * Math.exp(changes[axes.size() + drives.size()]),
                1 / WILDEST_DRIVE,
                WILDEST_DRIVE));
      }
    }
    int next = axes.size() + drives.size();
    Vec3 spreadMm =
        start.isPoint()
            ? Vec3.ZERO
            : Vec3.of(
                axis ->
                    start.isRound()
                        ? spreadMm(axis, scanner.firstPass().driveAxis(), changes[next])
                        : axes.contains(axis)
                            ? spreadMm(axis, axis, changes[next + axes.indexOf(axis)])
                            : 0);
    double[] rest = Arrays.copyOfRange(changes, next + spreads(), changes.length);
    return new Source(
        Arrays.stream(rest).allMatch(change -> change == 0)
            ? start.tracer()
            : tracer(
                Arrays.stream(rest).map(change -> Math.exp(within(change, -10, 10))).iterator()),
        position,
        drives,
        spreadMm);
  }

  /**
   * A signal changes in step with the variance, which is counted in the square of ℓ along another
   * axis.
   */
  private double spreadMm(Axis axis, Axis unit, double change) {
    double lengthMm = start.tracer().lengthMm(scanner, unit);
    double variance = Math.pow(start.spreadMm().get(axis), 2) + change * lengthMm * lengthMm;
    return change == 0
        ? start.spreadMm().get(axis)
        : Math.min(
            Source.WIDEST_MT / Math.abs(scanner.gradientTeslaPerM().get(unit)),
            Math.sqrt(Math.max(variance, 1e-6 * lengthMm * lengthMm)));
  }

  private Tracer tracer(PrimitiveIterator.OfDouble factors) {
    Tracer from = start.tracer();
    List<Tracer.Core> cores = new ArrayList<>();
    for (Tracer.Core core : from.cores()) {
      Tracer.Core sized =
          freedom == Freedom.SHARES
              ? core
              : new Tracer.Core(
                  within(
                      core.diameterNm() * Math.cbrt(factors.nextDouble()), SMALLEST_NM, LARGEST_NM),
                  1);
      cores.add(sized.withShare(core.share() * (cores.isEmpty() ? 1 : factors.nextDouble())));
    }
    cores = Tracer.normalised(cores);
    double us =
        factors.hasNext() ? Math.min(SLOWEST_US, from.relaxationUs() * factors.nextDouble()) : 0;
    if (!factors.hasNext()) {
      return new Tracer(cores, us, from.law(), from.discrepancy());
    }
    double power = within(from.law().power() * factors.nextDouble(), LEAST_POWER, LARGEST_POWER);
    double factor =
        from.law().factor() * factors.nextDouble() * Math.pow(PIVOT, from.law().power() - power);
    return new Tracer(cores, us, new Tracer.Law(Math.min(LARGEST_FACTOR, factor), power));
  }

  private static double within(double value, double least, double most) {
    return Math.max(least, Math.min(most, value));
  }
}
