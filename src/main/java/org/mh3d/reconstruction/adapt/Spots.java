package org.mh3d.reconstruction.adapt;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.function.ToDoubleBiFunction;
import java.util.stream.IntStream;
import org.mh3d.base.Axis;
import org.mh3d.base.Planes;
import org.mh3d.base.Shape;
import org.mh3d.base.Vec3;
import org.mh3d.base.math.Cholesky;
import org.mh3d.base.math.Matrices;
import org.mh3d.base.parallel.Parallel;
import org.mh3d.reconstruction.band.Spread;
import org.mh3d.reconstruction.forward.SpotSignals;
import org.mh3d.reconstruction.forward.SpotSignals.Spot;
import org.mh3d.reconstruction.forward.WhitenedPortraits;

/**
 * Sites as evenly filled boxes, whose {@link Responses} need no pass through the model. Their iron
 * is free to grow, move and widen, which is what its derivatives by position stand for.
 */
final class Spots {
  /** The highest of those derivatives. */
  private static final int ORDER = 2;

  /** As a share of a signal's energy, what free iron is not asked to give. */
  private static final double RIDGE = 2e-5;

  private final WhitenedPortraits portraits;
  private final List<SpotSignals> signals;

  /** How often each of a site's free signals is differentiated along each axis. */
  private final List<Vec3> orders;

  private final int count;
  private final double[][] gram;
  private final Cholesky free;

  /** Each parameter's overlaps with the free signals, half solved. */
  private final double[][] halves;

  /** What the free signals make of some signal, and each parameter's product with the rest. */
  record Split(double[] halfSolved, double[] products) {}

  /**
   * Takes the sites' PSFs, and their derivatives.
   *
   * @param joint whether sites are seen to overlap, which costs by the square of their number
   */
  Spots(
      WhitenedPortraits portraits,
      Slopes slopes,
      List<Sites.Site> sites,
      Shape mesh,
      boolean joint) {
    this.portraits = portraits;
    count = slopes.parameters().size();
    orders = orders(mesh);
    SpotSignals[] all = new SpotSignals[sites.size()];
    Parallel.forEach(
        all.length,
        s -> all[s] = portraits.signals(spots(slopes, s, sites.get(s)), sites.get(s).middle()));
    signals = List.of(all);
    gram = gram(joint);
    int size = all.length * orders.size();
    double[][] lower = new double[size][];
    for (int i = 0; i < size; i++) {
      lower[i] = Arrays.copyOf(gram[i], i + 1);
      lower[i][i] = (1 + RIDGE) * lower[i][i] + Float.MIN_NORMAL;
    }
    free = new Cholesky(lower);
    halves = new double[all.length * count][];
    Parallel.forEach(
        halves.length, i -> halves[i] = free.halfSolve(Arrays.copyOf(gram[size + i], size)));
  }

  /** The first is not differentiated at all. */
  private static List<Vec3> orders(Shape mesh) {
    Shape all = new Shape(ORDER + 1, ORDER + 1, ORDER + 1);
    return IntStream.range(0, (int) all.voxels())
        .mapToObj(n -> Vec3.of(axis -> mesh.size(axis) > 1 ? all.index(n, axis) : 0))
        .filter(order -> order.x() + order.y() + order.z() <= ORDER)
        .distinct()
        .toList();
  }

  /** A site's free signals, and then those of its parameters. */
  private List<Spot> spots(Slopes slopes, int number, Sites.Site site) {
    List<Spot> spots = new ArrayList<>();
    for (Vec3 order : orders) {
      spots.add(new Spot(slopes.psfs(number), Optional.empty(), spreads(site, order)));
    }
    for (int p = 0; p < count; p++) {
      spots.add(
          new Spot(
              slopes.of(p, number), slopes.parameters().get(p).tilt(), spreads(site, Vec3.ZERO)));
    }
    return spots;
  }

  private static List<Spread> spreads(Sites.Site site, Vec3 order) {
    return Axis.ALL.stream()
        .map(
            axis ->
                new Spread(
                    site.centreMm().get(axis), site.reachMm().get(axis), (int) order.get(axis)))
        .toList();
  }

  /** All sites' free signals come first, and then all their parameters'. */
  private int place(int site, int spot) {
    return spot < orders.size()
        ? site * orders.size() + spot
        : signals.size() * orders.size() + site * count + spot - orders.size();
  }

  private double[][] gram(boolean joint) {
    int sites = signals.size();
    double[][] all = new double[place(sites, orders.size())][place(sites, orders.size())];
    Parallel.forEach(
        sites * sites,
        pair -> {
          int s = pair / sites;
          int t = pair % sites;
          double[][] block =
              t == s || (joint && t < s)
                  ? signals.get(s).overlaps(signals.get(t))
                  : new double[0][];
          for (int i = 0; i < block.length; i++) {
            for (int j = 0; j < block.length; j++) {
              all[place(s, i)][place(t, j)] = block[i][j];
              all[place(t, j)][place(s, i)] = block[i][j];
            }
          }
        });
    return all;
  }

  Responses responses() {
    int size = halves[0].length;
    double[] squares = new double[signals.size()];
    Arrays.setAll(squares, s -> Math.max(Double.MIN_NORMAL, gram[place(s, 0)][place(s, 0)]));
    double[] gains = new double[halves.length];
    Arrays.setAll(gains, i -> gram[size + i][place(i / count, 0)] / squares[i / count]);
    double[][] overlaps = Matrices.product(halves, Matrices.transposed(halves));
    for (int i = 0; i < overlaps.length; i++) {
      for (int j = 0; j < overlaps.length; j++) {
        overlaps[i][j] = gram[size + i][size + j] - overlaps[i][j];
      }
    }
    return new Responses(squares, gains, overlaps, residual -> split(residual).products);
  }

  Split split(Planes signal) {
    double[] all = new double[gram.length];
    double[][] bySite = portraits.products(signals, signal);
    for (int s = 0; s < bySite.length; s++) {
      for (int i = 0; i < bySite[s].length; i++) {
        all[place(s, i)] = bySite[s][i];
      }
    }
    int size = halves[0].length;
    double[] half = free.halfSolve(Arrays.copyOf(all, size));
    double[] products = Arrays.copyOfRange(all, size, all.length);
    Matrices.add(products, -1, Matrices.times(halves, half), products.length);
    return new Split(half, products);
  }

  /** Each site's iron, as it fits a signal best. */
  double[] irons(Split signal) {
    double[] amounts = free.finishSolving(signal.halfSolved.clone());
    return IntStream.range(0, signals.size())
        .mapToDouble(s -> Math.max(0, amounts[place(s, 0)]))
        .toArray();
  }

  /**
   * The boxes that fit a signal best, moved and widened by no more than some lengths.
   *
   * @param steps by how much each parameter's signal is added to the model
   */
  List<Sites.Site> fitted(List<Sites.Site> sites, Split signal, double[] steps, Vec3 mostMm) {
    double[] half = signal.halfSolved.clone();
    for (int i = 0; i < steps.length; i++) {
      Matrices.add(half, -steps[i], halves[i], half.length);
    }
    double[] amounts = free.finishSolving(half);
    List<Sites.Site> fitted = new ArrayList<>();
    for (int s = 0; s < sites.size(); s++) {
      int first = place(s, 0);
      Sites.Site site = sites.get(s);
      ToDoubleBiFunction<Axis, Integer> moment =
          (axis, order) -> {
            int spot = orders.indexOf(Vec3.of(other -> other == axis ? order : 0));
            double most = Math.pow(mostMm.get(axis), order) / order;
            return spot < 0 || !(amounts[first] > 0)
                ? 0
                : Math.max(-most, Math.min(most, amounts[first + spot] / amounts[first]));
          };
      Vec3 shift = Vec3.of(axis -> moment.applyAsDouble(axis, 1));
      fitted.add(
          new Sites.Site(
              site.voxels(),
              Math.max(0, amounts[first]),
              site.centreMm().plus(shift),
              Vec3.of(
                  axis ->
                      Math.sqrt(
                          Math.max(
                              0,
                              Math.pow(site.reachMm().get(axis), 2)
                                  + 6 * moment.applyAsDouble(axis, 2)
                                  - 3 * Math.pow(shift.get(axis), 2))))));
    }
    return fitted;
  }
}
