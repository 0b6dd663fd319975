package org.mh3d.reconstruction.adapt;

import java.util.List;
import java.util.Arrays;
import org.mh3d.reconstruction.forward.ExcessResidual;
import org.mh3d.operator.LinearOperator;
import org.mh3d.base.Planes;
import org.mh3d.base.Lattice;
import org.mh3d.base.Shape;
import org.mh3d.solve.Problem;
import org.mh3d.reconstruction.Mesh;
import org.mh3d.reconstruction.forward.WhitenedPortraits;


/**
 * The misfit near the present states, as a quadratic in each site's parameters, with the iron free
 * to follow them. Site s's parameter p is number s·count + p.
 */
final class Linearisation {

  /** Half the misfit's slope downhill, and half its curvature. */
  final double[] pull;

  final double[][] curvature;

  /** How each parameter changes the logarithm of its site's signal. */
  final double[] gains;

  /** By site: the norm of its signal, and the energy of the residual around it beyond noise. */
  final double[] signals;

  final double[] excesses;

  private final Sites sites;
  private final Mesh mesh;
  private final Planes image;
  private final int[][] numbers;
  private final List<LinearOperator> slopes;

  /** By site: its iron before the penalties shrank it. */
  final double[] irons;

  /**
   * Linearises about an image.
   *
   * @param derivatives the model's, by each parameter
   * @param residual Aρ − d
   */
  Linearisation(WhitenedPortraits portraits, Problem problem, List<LinearOperator> derivatives, Sites sites, Mesh mesh, Planes image, Planes residual) {
    this.sites = sites;
    this.mesh = mesh;
    this.image = image;
    int[] filled = sites.all().stream().flatMapToInt(site -> Arrays.stream(site.voxels())).toArray();
    Lattice box = Lattice.around(image.shape(), filled);
    numbers = sites.all().stream().map(site -> box.numbersOf(image.shape(), site.voxels())).toArray(int[][]::new);
    slopes = derivatives.stream().map(derivative -> derivative.restrictedTo(box)).toList();
    int size = sites.count() * slopes.size();
    pull = new double[size];
    gains = new double[size];
    curvature = new double[size][size];
    signals = new double[sites.count()];
    irons = new double[sites.count()];
    excesses = new double[sites.count()];
    List<List<Integer>> groups = sites.apart(mesh);
    measure(problem.model().restrictedTo(box), groups, residual);
    FreeIron free = new FreeIron(problem, filled);
    Planes left = free.remainder(residual, 1e-5);
    ExcessResidual excess = portraits.excess(left);
    Arrays.setAll(excesses, s -> excess.within(sites.all().get(s).centreMm(), sites.signalReachMm(s, mesh)));
    for (int p = 0; p < slopes.size(); p++) {
      double[] sums = means(slopes.get(p).adjoint(left));
      for (int s = 0; s < sums.length; s++) { pull[s * slopes.size() + p] = -irons[s] * sums[s]; }
    }
    if (4 * sites.count() <= (4 + slopes.size()) * groups.size()) {
      curveOneByOne(free);
    } else {
      curveInGroups(free, groups);
    }
  }

  /** One unit of iron in each of some sites, spread as in the image. */
  private Planes unit(List<Integer> group, Shape box) {
    Planes unit = Planes.zeros(box);
    for (int s : group) {
      Sites.Site site = sites.all().get(s);
      for (int i = 0; i < numbers[s].length; i++) { unit.add(numbers[s][i], image.get(site.voxels()[i]) / site.iron()); }
    }
    return unit;
  }

  /** Each site's mean of some values on the box, weighted by its iron. */
  private double[] means(Planes values) {
    double[] means = new double[numbers.length];
    for (int s = 0; s < means.length; s++) {
      Sites.Site site = sites.all().get(s);
      for (int i = 0; i < numbers[s].length; i++) { means[s] += image.get(site.voxels()[i]) / site.iron() * values.get(numbers[s][i]); }
    }
    return means;
  }

  private void measure(LinearOperator model, List<List<Integer>> groups, Planes residual) {
    double[] shrunk = means(model.adjoint(residual));
    for (List<Integer> group : groups) {
      Planes signal = model.forward(unit(group, model.domain()));
      double[] squares = means(model.adjoint(signal));
      List<double[]> changes = slopes.stream().map(slope -> means(slope.adjoint(signal))).toList();
      for (int s : group) {
        double square = Math.max(Double.MIN_NORMAL, squares[s]);
        irons[s] = sites.all().get(s).iron() + Math.max(0, -shrunk[s] / square);
        signals[s] = irons[s] * Math.sqrt(square);
        for (int p = 0; p < changes.size(); p++) { gains[s * changes.size() + p] = changes.get(p)[s] / square; }
      }
    }
  }

  private Planes column(FreeIron free, List<Integer> group, int parameter) {
    LinearOperator slope = slopes.get(parameter);
    return free.remainder(slope.forward(unit(group, slope.domain())), 0.03);
  }

  private void curveOneByOne(FreeIron free) {
    int count = slopes.size();
    Planes[] columns = new Planes[pull.length];
    for (int i = 0; i < columns.length; i++) {
      columns[i] = column(free, List.of(i / count), i % count);
      for (int j = 0; j <= i; j++) {
        curvature[i][j] = irons[i / count] * irons[j / count] * columns[i].dot(columns[j]);
        curvature[j][i] = curvature[i][j];
      }
    }
  }

  /** Sites that lie apart share each pass over the data, so many cost little more than few. */
  private void curveInGroups(FreeIron free, List<List<Integer>> groups) {
    int count = slopes.size();
    for (List<Integer> group : groups) {
      for (int p = 0; p < count; p++) {
        Planes column = column(free, group, p);
        for (int q = 0; q <= p; q++) { enter(group, p, q, means(slopes.get(q).adjoint(column))); }
      }
    }
  }

  /** Enters the overlaps of a group's parameter p with every site's q. */
  private void enter(List<Integer> group, int p, int q, double[] overlaps) {
    int count = slopes.size();
    for (int s : group) {
      for (int t = 0; t < overlaps.length; t++) {
        if (sites.meet(s, t, mesh)) {
          curvature[s * count + p][t * count + q] = irons[s] * irons[t] * overlaps[t];
          curvature[t * count + q][s * count + p] = irons[s] * irons[t] * overlaps[t];
        }
      }
    }
  }
}
