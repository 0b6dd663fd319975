package org.mh3d.reconstruction.adapt;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.DoubleSummaryStatistics;
import java.util.List;
import java.util.stream.IntStream;
import org.mh3d.base.Planes;
import org.mh3d.base.Shape;
import org.mh3d.base.kernel.Elementwise;
import org.mh3d.base.math.Matrices;
import org.mh3d.operator.LinearOperator;
import org.mh3d.portrait.Portrait;
import org.mh3d.portrait.Portraits;
import org.mh3d.reconstruction.Corrections;
import org.mh3d.solve.Objective;
import org.mh3d.solve.SparsityWeight;

/**
 * How a scan's clock and wiring differ from its calibration's.
 *
 * @param delayRad how much later its signal comes, as an angle of the drive
 * @param reversed whether its polarity is
 */
record Clock(double delayRad, boolean reversed) {

  static final Clock SAME = new Clock(0, false);

  /** A smaller delay costs about 1% of the iron, and is left to the fit of the states. */
  private static final double LEAST_RAD = 0.05;

  /**
   * In the scatter that noise gives it, the energy at which data tell their phase to half a degree.
   */
  private static final double PLAINLY_PHASED = 100;

  /**
   * A delay turns harmonic k by kφ. This finds the φ, over the whole period, at which the
   * harmonics' matched filters agree best where they are strong.
   *
   * @param objective that of the in-phase parts
   * @param parts those and then the quadrature parts
   */
  static Clock of(Objective objective, Planes parts, List<Portrait> channels) {
    List<Integer> harmonics =
        channels.stream().map(each -> each.channel().harmonic()).distinct().toList();
    LinearOperator coarse = objective.problem().coarseModel();
    float[][] filtered = new float[2 * harmonics.size()][];
    Planes none = Planes.zeros(parts.part(0, 2 * channels.size()).shape());
    for (int i = 0; i < filtered.length; i++) {
      int harmonic = harmonics.get(i / 2);
      Planes part = parts.part(i % 2, 2);
      filtered[i] =
          coarse
              .adjoint(
                  Planes.stack(
                      IntStream.range(0, channels.size())
                          .mapToObj(
                              c ->
                                  channels.get(c).channel().harmonic() == harmonic
                                      ? part.part(c, channels.size())
                                      : none)
                          .toList()))
              .flat();
    }
    double[][] strong = strong(filtered);
    double delay =
        bestDelay(strong, moments(parts, channels, harmonics), parts.shape().voxels(), harmonics);
    DoubleSummaryStatistics before = sums(strong, turns(harmonics, 0));
    DoubleSummaryStatistics after = sums(strong, turns(harmonics, delay));
    double noise = objective.weights().scales().voxelSignal();
    double peak = Math.max(after.getMax(), -after.getMin());
    // Among all voxels and delays, noise finds a better one by chance.
    if (peak * peak - Math.pow(Math.max(0, before.getMax()), 2)
        < Math.pow(1.5 * SparsityWeight.ABOVE_NOISE * noise, 2)) {
      return SAME;
    }
    return new Clock(Math.abs(delay) < LEAST_RAD ? 0 : delay, after.getMax() < -after.getMin());
  }

  /** The voxels at which the filters reach a third of their highest, as rows. */
  private static double[][] strong(float[][] filtered) {
    float[] squares = new float[filtered[0].length];
    for (float[] filter : filtered) {
      Elementwise.add(squares, 1, filter, filter, squares.length);
    }
    float least =
        new Planes(new Shape(squares.length, 1, 1), new float[][] {squares}).largestSize() / 9;
    List<double[]> rows = new ArrayList<>();
    for (int voxel = 0; voxel < squares.length; voxel++) {
      if (squares[voxel] > least) {
        double[] row = new double[filtered.length];
        for (int i = 0; i < row.length; i++) {
          row[i] = filtered[i][voxel];
        }
        rows.add(row);
      }
    }
    return rows.toArray(double[][]::new);
  }

  /** For each harmonic, the products of its in-phase and quadrature data. */
  private static double[][] moments(
      Planes parts, List<Portrait> channels, List<Integer> harmonics) {
    int count = channels.size();
    double[][] moments = new double[2 * harmonics.size()][2 * harmonics.size()];
    for (int c = 0; c < count; c++) {
      int first = 2 * harmonics.indexOf(channels.get(c).channel().harmonic());
      for (int i = 0; i < 4; i++) {
        moments[first + i / 2][first + i % 2] +=
            Elementwise.dotAll(
                parts.part(i / 2 * count + c, 2 * count).data(),
                parts.part(i % 2 * count + c, 2 * count).data());
      }
    }
    return moments;
  }

  /** Of delays that do equally well, the smallest. */
  private static double bestDelay(
      double[][] strong, double[][] moments, long pixels, List<Integer> harmonics) {
    double[][] products = new double[2 * harmonics.size()][2 * harmonics.size()];
    for (double[] row : strong) {
      for (int i = 0; i < row.length; i++) {
        Matrices.add(products[i], row[i], row, row.length);
      }
    }
    // Each harmonic alone tells the delay, but for half a period; together they could pull it
    // aside.
    double[][] alone = new double[products.length][products.length];
    for (int i = 0; i < alone.length; i++) {
      System.arraycopy(products[i], i - i % 2, alone[i], i - i % 2, 2);
    }

    // The filters stress smooth tails, whose phase is another; a strong signal needs no filter.
    double phased = 0;
    for (int i = 0; i < moments.length; i += 2) {
      phased += Math.hypot(moments[i][i] - moments[i + 1][i + 1], 2 * moments[i][i + 1]);
    }
    alone = phased > PLAINLY_PHASED * Math.sqrt((double) pixels) ? moments : alone;
    double best = 0;
    // Whole steps of a tenth of the least delay, outwards to either side.
    for (int n = 2; n * LEAST_RAD / 10 <= Math.PI; n++) {
      double delay = (n % 2 == 0 ? 1 : -1) * Math.floorDiv(n, 2) * LEAST_RAD / 10;
      best = gainsMore(alone, harmonics, delay, best) ? delay : best;
    }
    double opposite = best - Math.copySign(Math.PI, best);
    return gainsMore(products, harmonics, opposite, best) ? opposite : best;
  }

  private static boolean gainsMore(
      double[][] products, List<Integer> harmonics, double delayRad, double otherRad) {
    double[] own = turns(harmonics, delayRad);
    double[] other = turns(harmonics, otherRad);
    return Matrices.dot(Matrices.times(products, own), own, own.length)
        > (1 + 1e-9) * Matrices.dot(Matrices.times(products, other), other, own.length);
  }

  private static double[] turns(List<Integer> harmonics, double delayRad) {
    double[] turns = new double[2 * harmonics.size()];
    Arrays.setAll(turns, i -> Math.cos(harmonics.get(i / 2) * delayRad + i % 2 * Math.PI / 2));
    return turns;
  }

  private static DoubleSummaryStatistics sums(double[][] strong, double[] turns) {
    return Arrays.stream(Matrices.times(strong, turns)).summaryStatistics();
  }

  private double turnOf(Portrait portrait) {
    return (reversed ? Math.PI : 0) - portrait.channel().harmonic() * delayRad;
  }

  /**
   * This reversed clock, and the upright ones a quarter period away. The second harmonic cannot
   * tell them apart, and sources in unlike states can make the higher ones mislead.
   */
  List<Clock> withUprightRivals() {
    return List.of(
        this,
        new Clock(Math.IEEEremainder(delayRad + Math.PI / 2, 2 * Math.PI), false),
        new Clock(Math.IEEEremainder(delayRad - Math.PI / 2, 2 * Math.PI), false));
  }

  /** The portraits as the calibration's clock and wiring would have given them. */
  Portraits undone(Portraits portraits) {
    return equals(SAME)
        ? portraits
        : portraits.withChannels(
            portraits.channels().stream()
                .map(portrait -> portrait.rotatedTo(portrait.rotationRad() + turnOf(portrait)))
                .toList());
  }

  /** This clock, as it was found in portraits out of which another had been taken. */
  Clock after(Clock other) {
    return new Clock(
        Math.IEEEremainder(delayRad + other.delayRad, 2 * Math.PI), reversed != other.reversed);
  }

  Corrections corrections() {
    return new Corrections(delayRad, reversed, List.of(), List.of(), List.of());
  }
}
