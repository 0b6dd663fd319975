package org.mh3d.reconstruction.adapt;

import java.util.List;
import org.mh3d.base.Planes;
import org.mh3d.base.kernel.Elementwise;
import org.mh3d.base.parallel.Parallel;
import org.mh3d.operator.SourceOperator;
import org.mh3d.reconstruction.forward.PixelCells;
import org.mh3d.reconstruction.forward.WhitenedPortraits;

/**
 * Measures the {@link Responses} of iron of any shape, by passing it through the model. Groups of
 * sites that lie apart are probed at once, one site of each, and each is read in its own cell.
 */
final class Probing {
  /** A curvature that is too high by this share only slows the fit a little. */
  private static final double ROUGH = 0.05;

  /** Cells are no more exact than this. */
  private static final double ROUGH_AT_ONCE = 0.25;

  private final double[] squares;
  private final double[] gains;
  private final PixelCells cells;
  private final int count;

  /** By site, the number of its group. */
  private final int[] groupOf;

  /** Each parameter's signal in its cell, less what other iron could give. */
  private final float[][][] signals;

  /** Takes the model's derivative by each parameter, and groups of the sites' numbers. */
  Probing(
      WhitenedPortraits portraits,
      SourceOperator model,
      List<SourceOperator> slopes,
      Projection free,
      Sites sites,
      List<List<Integer>> groups) {
    cells =
        portraits.cells(
            groups.stream()
                .map(group -> group.stream().map(s -> sites.all().get(s).centreMm()).toList())
                .toList());
    count = slopes.size();
    squares = new double[model.numbers().size()];
    groupOf = new int[squares.length];
    gains = new double[squares.length * count];
    signals = new float[gains.length][][];
    for (int g = 0; g < groups.size(); g++) {
      for (int site : groups.get(g)) {
        groupOf[site] = g;
      }
    }
    for (int rank = 0; rank < groups.stream().mapToInt(List::size).max().orElseThrow(); rank++) {
      int turn = rank;
      probe(
          groups.stream()
              .filter(group -> group.size() > turn)
              .mapToInt(group -> group.get(turn))
              .toArray(),
          model,
          slopes,
          free);
    }
  }

  Responses responses() {
    double[][] overlaps = new double[gains.length][gains.length];
    Parallel.forEach(
        gains.length,
        i -> {
          for (int j = 0; j <= i; j++) {
            overlaps[i][j] =
                groupOf[i / count] == groupOf[j / count] ? dot(signals[i], signals[j]) : 0;
            overlaps[j][i] = overlaps[i][j];
          }
        });
    return new Responses(squares, gains, overlaps, this::overlapsWith);
  }

  private void probe(
      int[] sites, SourceOperator model, List<SourceOperator> slopes, Projection free) {
    // With one sign, the tails of all would add up in each cell.
    double[] amounts = new double[squares.length];
    for (int site : sites) {
      amounts[site] = sign(site);
    }
    float[][][] own = cells.split(model.forward(amounts));
    for (int site : sites) {
      squares[site] = Math.max(Double.MIN_NORMAL, dot(own[groupOf[site]], own[groupOf[site]]));
    }
    for (int p = 0; p < count; p++) {
      Planes column = slopes.get(p).forward(amounts);
      float[][][] whole = cells.split(column);
      float[][][] left =
          cells.split(free.remainder(column, sites.length > 1 ? ROUGH_AT_ONCE : ROUGH, 0));
      for (int site : sites) {
        gains[site * count + p] = dot(whole[groupOf[site]], own[groupOf[site]]) / squares[site];
        signals[site * count + p] = left[groupOf[site]];
      }
    }
  }

  private int sign(int site) {
    return Integer.bitCount(groupOf[site]) % 2 == 0 ? 1 : -1;
  }

  /** The product of a residual with each parameter's signal. */
  private double[] overlapsWith(Planes residual) {
    float[][][] parts = cells.split(residual);
    double[] sums = new double[signals.length];
    Parallel.forEach(
        sums.length, i -> sums[i] = sign(i / count) * dot(signals[i], parts[groupOf[i / count]]));
    return sums;
  }

  private static double dot(float[][] a, float[][] b) {
    return Elementwise.dot(a, b, 0, a.length);
  }
}
