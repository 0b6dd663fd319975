package org.mh3d.reconstruction.adapt;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.function.Supplier;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.mh3d.base.Lazy;
import org.mh3d.base.math.Cholesky;
import org.mh3d.base.math.LevenbergMarquardt;
import org.mh3d.base.math.Matrices;
import org.mh3d.base.math.Significance;
import org.mh3d.reconstruction.adapt.Parameter.Kind;
import org.mh3d.reconstruction.adapt.ParameterBlock.Scope;
import org.mh3d.solve.Gram;

/**
 * What a {@link Linearisation} and the priors say of the unknowns, by Laplace's approximation. The
 * unknowns are the {@link Terms}, and then each source's own slowing, less their priors' means.
 */
final class Posterior {

  final Linearisation local;

  /**
   * By site: the energy of the model's error, as the residual that no parameter explains shows it.
   */
  private final double[] unexplained;

  /** The blocks that the present state fits. */
  final Set<ParameterBlock> kept;

  private final ParametricModel family;
  private final List<Sites.Site> sites;
  private final int count;

  /** By unknown: its block, its present value, and what a unit of it adds to each parameter. */
  private final List<ParameterBlock> blocks = new ArrayList<>();

  private final double[] present;
  private final double[][] design;

  /** χ² is uᵀ·curvature·u − 2·descent·u, plus the priors, less {@link #now} for the present. */
  private final double[][] curvature;

  private final double[] descent;
  private final double now;
  private final Supplier<Cholesky> precision;
  private final Map<ParameterBlock, Double> freedoms = new HashMap<>();

  /** Takes the variance that every site sees, whatever the residual shows. */
  Posterior(Linearisation local, double noiseVariance) {
    this.local = local;
    family = local.model.family();
    sites = local.sites.all();
    count = family.terms.parameters.size();
    family.terms.all.forEach(term -> blocks.add(term.block()));
    sites.stream()
        .map(site -> ParameterBlock.ofSource(site.source()))
        .distinct()
        .forEach(blocks::add);
    kept = new LinkedHashSet<>(local.model.state().kept());
    present = new double[blocks.size()];
    for (int t = 0; t < family.prior.length; t++) {
      present[t] = local.model.state().terms()[t] - family.prior[t];
    }
    design = new double[blocks.size()][sites.size() * count];
    double[] offsets = new double[sites.size() * count];
    for (int s = 0; s < sites.size(); s++) {
      enter(s, offsets);
    }
    unexplained = new double[sites.size()];
    // An error far from all sites reaches them through their tails, and many sites share it.
    double anywhere = (local.excess.total() - explained(0, sites.size())) / Math.sqrt(sites.size());
    for (int s = 0; s < unexplained.length; s++) {
      double known = family.nominal.calibration().modelMisfit() * local.signals[s];
      unexplained[s] =
          Math.max(
              local.excessAt(sites.get(s)) - explained(s, s + 1),
              Math.max(anywhere, known * known));
    }

    double[][] tempered =
        Arrays.stream(local.curvature).map(double[]::clone).toArray(double[][]::new);
    double[] slope = local.descent.clone();
    temper(tempered, slope, noiseVariance);
    double[] bent = Matrices.times(tempered, offsets);
    now =
        family.priorEnergy(local.model.state())
            - Matrices.dot(offsets, bent, bent.length)
            - 2 * Matrices.dot(offsets, slope, bent.length);
    Matrices.add(slope, 1, bent, bent.length);
    descent = Matrices.times(design, slope);
    curvature = Matrices.product(Matrices.product(design, tempered), Matrices.transposed(design));
    precision = Lazy.of(() -> factor(IntStream.range(0, present.length).toArray(), 0));
  }

  /** Enters a site's part of the design, and how far its values are from the priors' means. */
  private void enter(int s, double[] offsets) {
    Sites.Site site = sites.get(s);
    double[] means = family.terms.values(family.prior, Optional.of(site.centreMm()));
    for (int p = 0; p < count; p++) {
      offsets[s * count + p] = valueAt(s, p) - means[p];
    }
    for (int t = 0; t < family.prior.length; t++) {
      Terms.Term term = family.terms.all.get(t);
      design[t][s * count + term.parameter()] = family.terms.weight(term, site.centreMm());
    }
    int own = blocks.indexOf(ParameterBlock.ofSource(site.source()));
    design[own][s * count + family.terms.parameter(Kind.SLOWING)] = 1;
    if (!Double.isNaN(local.model.ownAt(site)) && kept.add(blocks.get(own))) {
      present[own] = local.model.ownAt(site);
    }
  }

  /** A parameter's present value at a site. */
  double valueAt(int site, int parameter) {
    return local.model.values().get(local.model.zoneOf(sites.get(site)))[parameter];
  }

  /** The energy that the parameters of a range of sites could take from the residual. */
  private double explained(int from, int to) {
    int[] own = IntStream.range(from * count, to * count).toArray();
    double[][] matrix = new double[own.length][];
    for (int i = 0; i < own.length; i++) {
      matrix[i] = Matrices.picked(local.curvature[own[i]], own);
      matrix[i][i] = (1 + Gram.ROUNDING) * matrix[i][i] + Math.pow(kindOf(i).prior, -2);
    }
    double[] half = new Cholesky(matrix).halfSolve(Matrices.picked(local.descent, own));
    return Matrices.dot(half, half, half.length);
  }

  private Kind kindOf(int parameter) {
    return family.terms.parameters.get(parameter % count).kind();
  }

  /**
   * The model's error at a site looks like a change of its parameters, as large as the dispersion
   * there allows. Such changes are further unknowns, which this eliminates in place.
   */
  private void temper(double[][] matrix, double[] slope, double noiseVariance) {
    double[][] joint = Arrays.stream(matrix).map(double[]::clone).toArray(double[][]::new);
    for (int i = 0; i < joint.length; i++) {
      double dispersion = Significance.dispersion(noiseVariance, unexplained[i / count]);
      for (int j = i - i % count; j < i - i % count + count; j++) {
        joint[i][j] *=
            1 + (i == j ? 1 + Gram.ROUNDING : 1) / Math.max(Gram.ROUNDING, dispersion - 1);
      }
      joint[i][i] += Gram.ROUNDING * Math.pow(kindOf(i).prior, -2);
    }
    Cholesky errors = new Cholesky(joint);
    double[][] halves = Arrays.stream(matrix).map(errors::halfSolve).toArray(double[][]::new);
    Matrices.add(slope, -1, Matrices.times(halves, errors.halfSolve(slope)), slope.length);
    for (int i = 0; i < matrix.length; i++) {
      Matrices.add(matrix[i], -1, Matrices.times(halves, halves[i]), matrix.length);
    }
  }

  /** Of some unknowns' curvature with their priors', and Marquardt's damping. */
  private Cholesky factor(int[] some, double damping) {
    double[][] matrix = new double[some.length][];
    for (int i = 0; i < some.length; i++) {
      matrix[i] = Matrices.picked(curvature[some[i]], some);
      matrix[i][i] +=
          Gram.ROUNDING * matrix[i][i] + priorWeight(some[i]) + damping * scale(some[i]);
    }
    return new Cholesky(matrix);
  }

  /** A source that has paid for a state of its own may have any, as in a spike-and-slab prior. */
  private double priorWeight(int unknown) {
    ParameterBlock block = blocks.get(unknown);
    return Math.pow(
        block.scope() == Scope.SOURCE && kept.contains(block)
            ? block.kind().bound
            : block.kind().prior,
        -2);
  }

  private double scale(int unknown) {
    return curvature[unknown][unknown] + priorWeight(unknown);
  }

  /**
   * The likeliest unknowns with all other blocks at zero. One that passes a bound is held there.
   */
  private double[] mode(Set<ParameterBlock> fitted, double damping) {
    int[] free =
        IntStream.range(0, present.length).filter(i -> fitted.contains(blocks.get(i))).toArray();
    double[] values = new double[present.length];
    Arrays.stream(free).forEach(i -> values[i] = present[i]);
    while (true) {
      double[] step =
          factor(free, damping)
              .solve(
                  Arrays.stream(free)
                      .mapToDouble(
                          i ->
                              descent[i]
                                  - Matrices.dot(curvature[i], values, values.length)
                                  - priorWeight(i) * values[i])
                      .toArray());
      IntStream.Builder inside = IntStream.builder();
      double[] before = values.clone();
      for (int n = 0; n < free.length; n++) {
        int i = free[n];
        values[i] = bounded(i, before[i] + step[n], values);
        if (values[i] == before[i] + step[n]) {
          inside.add(i);
        }
      }
      int tried = free.length;
      free = inside.build().toArray();
      if (free.length == tried) {
        return values;
      }
      Arrays.stream(free).forEach(i -> values[i] = before[i]);
    }
  }

  private double bounded(int unknown, double wanted, double[] others) {
    ParameterBlock block = blocks.get(unknown);
    int shared = family.terms.term(Kind.SLOWING);
    double base =
        block.scope() == Scope.SOURCE
            ? family.prior[shared] + others[shared]
            : family.prior[unknown];
    return Math.max(family.least(block.kind()) - base, Math.min(block.kind().bound - base, wanted));
  }

  /** By how much some unknowns lower χ². */
  private double gain(double[] values) {
    double sum = now;
    for (int i = 0; i < values.length; i++) {
      if (values[i] != 0) {
        sum -=
            values[i]
                * (Matrices.dot(curvature[i], values, values.length)
                    - 2 * descent[i]
                    + priorWeight(i) * values[i]);
      }
    }
    return sum;
  }

  /** How many numbers the scan tells of a block: its effective degrees of freedom, at least one. */
  private double freedom(ParameterBlock block) {
    return freedoms.computeIfAbsent(
        block,
        key -> {
          int[] own =
              IntStream.range(0, present.length).filter(i -> blocks.get(i).equals(block)).toArray();
          Cholesky factor = factor(own, 0);
          double untold = 0;
          for (double[] unit : Matrices.identity(own.length)) {
            double[] half = factor.halfSolve(unit);
            untold += priorWeight(own[0]) * Matrices.dot(half, half, half.length);
          }
          return Math.max(1, own.length - untold);
        });
  }

  /** What some blocks gain beyond what {@link Significance} asks of each. */
  private double worth(Set<ParameterBlock> fitted) {
    return gain(mode(fitted, 0)) - price(fitted);
  }

  double price(Set<ParameterBlock> fitted) {
    return fitted.stream().mapToDouble(block -> Significance.threshold(freedom(block))).sum();
  }

  /** The present blocks, and those that the data demand besides. */
  Set<ParameterBlock> withDemanded() {
    return stepwise(kept, kept);
  }

  /** Those that the data demand, whatever has been fitted so far. */
  Set<ParameterBlock> demanded() {
    Set<ParameterBlock> pruned = stepwise(kept, Set.of());
    Set<ParameterBlock> afresh = kept.isEmpty() ? pruned : stepwise(Set.of(), Set.of());
    return worth(afresh) > worth(pruned) ? afresh : pruned;
  }

  /** Stepwise selection: adds or drops the block that is worth most, until none is. */
  private Set<ParameterBlock> stepwise(Set<ParameterBlock> from, Set<ParameterBlock> held) {
    List<ParameterBlock> open = new ArrayList<>(new LinkedHashSet<>(blocks));
    open.removeAll(held);
    // The slowing of a lone source says nothing of iron elsewhere.
    if (blocks.size() == family.prior.length + 1
        && !from.contains(ParameterBlock.ofScan(Kind.SLOWING))) {
      open.remove(ParameterBlock.ofScan(Kind.SLOWING));
    }
    Set<ParameterBlock> best = from;
    double most = worth(from);
    for (Set<ParameterBlock> before = null; !best.equals(before); ) {
      before = best;
      for (ParameterBlock block : open) {
        Set<ParameterBlock> other = new LinkedHashSet<>(before);
        if (!other.remove(block)) {
          other.add(block);
        }
        double worth = worth(other);
        best = worth > most ? other : best;
        most = Math.max(most, worth);
      }
    }
    return best;
  }

  /** The step towards the mode of some blocks. */
  LevenbergMarquardt.Step<State> step(Set<ParameterBlock> fitted, double damping) {
    double[] next = mode(fitted, damping);
    double[] change = new double[sites.size() * count];
    for (int i = 0; i < next.length; i++) {
      Matrices.add(change, next[i] - present[i], design[i], change.length);
    }
    return new LevenbergMarquardt.Step<>(
        IntStream.range(0, change.length)
            .mapToDouble(i -> Math.abs(change[i]) / kindOf(i).stride)
            .max()
            .orElseThrow(),
        fitted.isEmpty() ? 0 : gain(next),
        () -> state(fitted, next));
  }

  /** The present values, on the present sites. */
  State state() {
    return state(kept, present);
  }

  private State state(Set<ParameterBlock> fitted, double[] values) {
    double[] terms = family.prior.clone();
    Matrices.add(terms, 1, values, terms.length);
    return new State(
        terms,
        fitted.stream().filter(block -> block.scope() != Scope.SOURCE).collect(Collectors.toSet()),
        sites,
        sites.stream()
            .map(site -> ParameterBlock.ofSource(site.source()))
            .mapToDouble(own -> fitted.contains(own) ? values[blocks.indexOf(own)] : Double.NaN)
            .toArray());
  }

  /** The standard deviation of one site's parameter, with every block free. */
  double deviation(int site, int parameter) {
    double[] weights = new double[sites.size() * count];
    weights[site * count + parameter] = 1;
    double[] half = precision.get().halfSolve(Matrices.times(design, weights));
    return Math.sqrt(Matrices.dot(half, half, half.length));
  }

  /**
   * The mean products of the relative errors that the present state leaves in the sites' signals:
   * their covariance with every block free, and what freeing them all would change.
   */
  double[][] signalErrors() {
    double[] freed = mode(Set.copyOf(blocks), 0);
    double[][] errors = new double[sites.size()][];
    for (int s = 0; s < errors.length; s++) {
      double[] gains = new double[sites.size() * count];
      System.arraycopy(local.responses.gains(), s * count, gains, s * count, count);
      double[] weights = Matrices.times(design, gains);
      double[] means = family.terms.values(family.prior, Optional.of(sites.get(s).centreMm()));
      errors[s] = Arrays.copyOf(precision.get().halfSolve(weights), freed.length + 1);
      errors[s][freed.length] = Matrices.dot(weights, freed, freed.length);
      for (int p = 0; p < count; p++) {
        errors[s][freed.length] += gains[s * count + p] * (means[p] - valueAt(s, p));
      }
    }
    return Matrices.product(errors, Matrices.transposed(errors));
  }
}
