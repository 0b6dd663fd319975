package org.mh3d.reconstruction.adapt;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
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
import org.mh3d.solve.Gram;

/**
 * Sites as evenly filled boxes, whose {@link Responses} need no pass through the model. Their iron
 * is free to grow, move and widen, which is what its first two derivatives by position stand for.
 */
final class Spots {
  private final WhitenedPortraits portraits;
  private final List<SpotSignals> signals;

  /** How often each of a site's free signals is differentiated along each axis. */
  private final List<Vec3> orders;

  private final int count;
  private final double[][] gram;
  private final Cholesky free;

  /** Each parameter's overlaps with the free signals, half solved. */
  private final double[][] halves;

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
    orders = Terms.powers(mesh, 2);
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
      lower[i][i] = (1 + Gram.ROUNDING) * lower[i][i] + Float.MIN_NORMAL;
    }
    free = new Cholesky(lower);
    halves = new double[all.length * count][];
    Parallel.forEach(
        halves.length, i -> halves[i] = free.halfSolve(Arrays.copyOf(gram[size + i], size)));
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
    return new Responses(squares, gains, overlaps, this::products);
  }

  /** Each parameter's product with what the free signals leave of a signal. */
  private double[] products(Planes signal) {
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
    return products;
  }
}
