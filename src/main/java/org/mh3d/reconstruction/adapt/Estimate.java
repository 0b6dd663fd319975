package org.mh3d.reconstruction.adapt;

import java.util.Arrays;
import java.util.List;
import java.util.Set;
import java.util.function.IntFunction;
import java.util.function.IntPredicate;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.mh3d.base.math.Cholesky;
import org.mh3d.base.math.Matrices;
import org.mh3d.reconstruction.adapt.Parameter.Kind;

/**
 * The parameters that a {@link Linearisation} and the priors make likeliest. A kind of parameter is
 * kept only if it lowers the misfit by more than noise and the model's own error could.
 */
final class Estimate {

  /** Of a residual that no parameter explains, about this share looks like any one of them. */
  private static final double LIKENESS = 0.2;

  /** The same for a residual anywhere in the scan. */
  private static final double FAR_LIKENESS = LIKENESS / 2;

  /** That holds for up to so many sites. With more, each sees a share of the residual. */
  private static final double NEIGHBOURS = 4;

  /** A model's error is alike in about so many numbers, so a small scan has few kinds of it. */
  private static final double ALIKE = 10;

  /** A linear model misses about this share of a change. */
  private static final double UNFORESEEN = 0.2;

  /** A smaller change of a signal, in its noise, raises no ghost. */
  private static final double VISIBLE = 2;

  /** An amount that would change by less than this share is left. */
  private static final double SETTLED = 0.005;

  /** In χ², what a kind must gain: four standard deviations, and Akaike's 2 for each number. */
  private static final double PRICE_OF_KIND = 16;

  private static final double PRICE_OF_NUMBER = 2;

  /** The curvature is summed from floats. */
  private static final double ROUNDING = 1e-4;

  /** By site: the noise that its parameters see, where white noise alone gives 1. */
  final double[] noises;

  /** By site: the norm of the residual that noise and parameters leave. */
  final double[] unexplained;

  /** The same for the whole scan. */
  final double anywhere;

  final Set<Kind> kept;

  private final Linearisation local;
  private final List<Parameter> parameters;
  private final double leastSlowing;

  /** The unknown of each site's parameter; some are shared. */
  private final int[] unknowns;

  private final Kind[] kinds;
  private final double[] present;
  private final double[] pull;
  private final double[][] curvature;
  private final double[] best;
  private final double[] freed;
  private final Cholesky posterior;

  /**
   * Takes the present values by site and parameter.
   *
   * @param leastSlowing that which leaves no relaxation
   * @param leastNoise what every site sees, whatever the residual shows
   */
  Estimate(
      Linearisation local,
      List<Parameter> parameters,
      double[][] values,
      double leastSlowing,
      double leastNoise) {
    this.local = local;
    this.parameters = parameters;
    this.leastSlowing = leastSlowing;
    int count = parameters.size();
    unknowns = new int[values.length * count];
    int size = 0;
    for (int i = 0; i < unknowns.length; i++) {
      unknowns[i] = i >= count && parameters.get(i % count).kind().isShared() ? i % count : size++;
    }
    double[] explained =
        IntStream.range(0, values.length).mapToDouble(s -> explained(s, s + 1)).toArray();
    unexplained = new double[values.length];
    Arrays.setAll(
        unexplained, s -> Math.sqrt(Math.max(0, local.excesses[s] - explained[s] * explained[s])));
    anywhere = Math.sqrt(Math.max(0, local.excess - Math.pow(explained(0, values.length), 2)));
    double least = Math.max(leastNoise, farLikeness(local) * anywhere);
    noises = new double[values.length];
    Arrays.setAll(
        noises,
        s -> Math.hypot(least, LIKENESS * Math.hypot(unexplained[s], UNFORESEEN * explained[s])));
    kinds = new Kind[size];
    present = new double[size];
    pull = new double[size];
    curvature = new double[size][size];
    Cholesky mimics = mimics();
    double[] mimicked = mimics.halfSolve(local.pull);
    double[][] halves =
        Arrays.stream(local.curvature).map(mimics::halfSolve).toArray(double[][]::new);
    for (int i = 0; i < unknowns.length; i++) {
      kinds[unknowns[i]] = parameters.get(i % count).kind();
      present[unknowns[i]] = values[i / count][i % count];
      pull[unknowns[i]] += local.pull[i] - Matrices.dot(halves[i], mimicked, mimicked.length);
      for (int j = 0; j < unknowns.length; j++) {
        curvature[unknowns[i]][unknowns[j]] +=
            local.curvature[i][j] - Matrices.dot(halves[i], halves[j], halves.length);
      }
    }
    List<Kind> offered = Arrays.stream(kinds).distinct().toList();
    posterior = factor(curvature, IntStream.range(0, size).toArray(), i -> kinds[i]);
    freed = minimum(Set.copyOf(offered));
    kept = cheapest(offered);
    // Most sources are in the calibration's state, so each must show for itself that it is not.
    double[] all = minimum(kept);
    best =
        minimum(
            i ->
                kept.contains(kinds[i])
                    && (kinds[i] != Kind.SLOWING
                        || Math.abs(all[i]) > Reading.CLEAR * deviation(i)));
  }

  /**
   * The model's error at a site looks like a change of its parameters. Such changes are further
   * unknowns, as large as the site's noise allows; this is their curvature, by which they drop out.
   */
  private Cholesky mimics() {
    int count = parameters.size();
    double[][] matrix =
        Arrays.stream(local.curvature).map(double[]::clone).toArray(double[][]::new);
    for (int i = 0; i < matrix.length; i++) {
      double variance = Math.max(ROUNDING, Math.pow(noises[i / count], 2) - 1);
      for (int j = i - i % count; j < i - i % count + count; j++) {
        matrix[i][j] *= 1 + (i == j ? 1 + ROUNDING : 1) / variance;
      }
      matrix[i][i] += Math.pow(parameters.get(i % count).kind().prior, -2);
    }
    return new Cholesky(matrix);
  }

  /** The norm of the residual that the parameters of a range of sites could take away. */
  private double explained(int from, int to) {
    int count = parameters.size();
    int[] own = IntStream.range(from * count, to * count).toArray();
    double[] gain =
        factor(local.curvature, own, i -> parameters.get(i % count).kind())
            .halfSolve(Matrices.picked(local.pull, own));
    return Math.sqrt(Matrices.dot(gain, gain, gain.length));
  }

  /** Of some rows and columns, with the priors. */
  private static Cholesky factor(double[][] curvature, int[] some, IntFunction<Kind> kinds) {
    double[][] matrix = new double[some.length][];
    for (int i = 0; i < some.length; i++) {
      matrix[i] = Matrices.picked(curvature[some[i]], some);
      matrix[i][i] = (1 + ROUNDING) * matrix[i][i] + Math.pow(kinds.apply(some[i]).prior, -2);
    }
    return new Cholesky(matrix);
  }

  private Set<Kind> cheapest(List<Kind> offered) {
    Set<Kind> cheapest = Set.of();
    double least = Double.POSITIVE_INFINITY;
    for (int bits = 0; bits < 1 << offered.size(); bits++) {
      int chosen = bits;
      Set<Kind> some =
          offered.stream()
              .filter(kind -> (chosen >> offered.indexOf(kind) & 1) == 1)
              .collect(Collectors.toSet());
      double cost =
          chiSquare(minimum(some))
              + PRICE_OF_KIND * some.size()
              + PRICE_OF_NUMBER * Arrays.stream(kinds).filter(some::contains).count();
      if (cost < least) {
        least = cost;
        cheapest = some;
      }
    }
    return cheapest;
  }

  private double chiSquare(double[] values) {
    double[] step = stepTo(values);
    double sum = 0;
    for (int i = 0; i < step.length; i++) {
      sum +=
          step[i] * (Matrices.dot(curvature[i], step, step.length) - 2 * pull[i])
              + Math.pow(values[i] / kinds[i].prior, 2);
    }
    return sum;
  }

  private double[] stepTo(double[] values) {
    double[] step = values.clone();
    Matrices.add(step, -1, present, step.length);
    return step;
  }

  /** The best values with the other kinds at zero. A value that passes a bound is held there. */
  private double[] minimum(Set<Kind> some) {
    return minimum(i -> some.contains(kinds[i]));
  }

  private double[] minimum(IntPredicate open) {
    double[] values = new double[kinds.length];
    int[] free = IntStream.range(0, kinds.length).filter(open).toArray();
    while (true) {
      double[] step = stepTo(values);
      double[] solved =
          factor(curvature, free, i -> kinds[i])
              .solve(
                  Arrays.stream(free)
                      .mapToDouble(
                          i ->
                              pull[i]
                                  - Matrices.dot(curvature[i], step, step.length)
                                  - values[i] / Math.pow(kinds[i].prior, 2))
                      .toArray());
      IntStream.Builder inside = IntStream.builder();
      for (int n = 0; n < free.length; n++) {
        int i = free[n];
        double wanted = values[i] + solved[n];
        values[i] =
            Math.max(
                kinds[i] == Kind.SLOWING ? leastSlowing : -kinds[i].bound,
                Math.min(kinds[i].bound, wanted));
        if (values[i] == wanted) {
          inside.add(i);
        }
      }
      int before = free.length;
      free = inside.build().toArray();
      if (free.length == before) {
        return values;
      }
    }
  }

  /** By site and parameter, the values after a step that goes no further than can be trusted. */
  double[][] next() {
    int count = parameters.size();
    double[] step = stepTo(best);
    double[][] next = new double[noises.length][count];
    for (int s = 0; s < next.length; s++) {
      double strides = 1;
      for (int p = 0; p < count; p++) {
        strides =
            Math.max(
                strides, Math.abs(step[unknowns[s * count + p]]) / parameters.get(p).kind().stride);
      }
      for (int p = 0; p < count; p++) {
        int i = unknowns[s * count + p];
        next[s][p] = kinds[i].isShared() && s > 0 ? next[0][p] : present[i] + step[i] / strides;
      }
    }
    return next;
  }

  /** The norm of what the best values would change in a site's signal. */
  double change(int site) {
    int count = parameters.size();
    double[] step = stepTo(best);
    double sum = 0;
    for (int i = site * count; i < (site + 1) * count; i++) {
      for (int j = site * count; j < (site + 1) * count; j++) {
        sum += step[unknowns[i]] * local.curvature[i][j] * step[unknowns[j]];
      }
    }
    return Math.sqrt(Math.max(0, sum));
  }

  /** Whether the best values would visibly change a site's signal, or its amount. */
  boolean matters(int site) {
    double[] gains = gains(site);
    return change(site) > VISIBLE * noises[site]
        || Math.abs(Matrices.dot(gains, stepTo(best), gains.length))
            > Math.max(SETTLED, spread(gains) / 2);
  }

  /** Whether the best values are likelier than the present ones, and not merely simpler. */
  boolean fitsBetter() {
    return chiSquare(best) < chiSquare(present);
  }

  /** The standard deviation of one site's parameter, with every kind free. */
  double deviation(int site, int parameter) {
    return deviation(unknowns[site * parameters.size() + parameter]);
  }

  private double deviation(int unknown) {
    double[] unit = new double[kinds.length];
    unit[unknown] = 1;
    return spread(unit);
  }

  /** The relative error of a site's signal at the present values: their doubt, and their offset. */
  double signalError(int site) {
    double[] gains = gains(site);
    return Math.hypot(spread(gains), Matrices.dot(gains, stepTo(freed), gains.length));
  }

  private double[] gains(int site) {
    double[] gains = new double[kinds.length];
    for (int i = site * parameters.size(); i < (site + 1) * parameters.size(); i++) {
      gains[unknowns[i]] = local.responses.gains()[i];
    }
    return gains;
  }

  private double spread(double[] weights) {
    double[] half = posterior.halfSolve(weights);
    return Math.sqrt(Matrices.dot(half, half, half.length));
  }

  private static double farLikeness(Linearisation local) {
    double squares = Matrices.dot(local.signals, local.signals, local.signals.length);
    double fourths = Arrays.stream(local.signals).map(signal -> Math.pow(signal, 4)).sum();
    double equalSites = squares * squares / (fourths + Double.MIN_NORMAL);
    return Math.max(
        FAR_LIKENESS / Math.sqrt(Math.max(1, equalSites / NEIGHBOURS)),
        Math.sqrt(ALIKE / local.numbers));
  }
}
