package org.mh3d.calibration.point;

import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.function.DoubleFunction;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.commons.math3.complex.Complex;
import org.mh3d.base.math.LevenbergMarquardt;
import org.mh3d.base.math.Matrices;
import org.mh3d.base.math.NonNegativeQuadratic;
import org.mh3d.base.math.Significance;
import org.mh3d.base.parallel.Parallel;

/**
 * The shares of some known signals in a sample, none negative, with a free complex gain for each
 * channel. The gains are projected out, and each Gauss–Newton step is a non-negative least squares.
 * It needs only the signals' products with each other and with the data.
 */
final class Shares implements LevenbergMarquardt.Iterate<Shares> {
  private static final int MOST_STEPS = 60;

  /** The products in one channel; the last row is that of the data. */
  private record Products(double[][] real, double[][] imaginary) {
    /** Of each signal, and then of the data, with the mixture. */
    Complex[] with(double[] shares) {
      return IntStream.range(0, real.length)
          .mapToObj(
              p ->
                  new Complex(
                      Matrices.dot(real[p], shares, shares.length),
                      Matrices.dot(imaginary[p], shares, shares.length)))
          .toArray(Complex[]::new);
    }
  }

  private final List<Products> channels;
  private final double[] shares;

  /** The variance of the noise, which says what a step must gain. */
  private final double variance;

  /** Whether a signal that has no share may get one. */
  private final boolean open;

  private Shares(List<Products> channels, double[] shares, double variance, boolean open) {
    this.open = open;
    this.channels = channels;
    this.shares = shares;
    this.variance = variance;
  }

  /** Takes vectors that hold each channel in turn, as so many real and imaginary parts. */
  static double[] of(
      List<double[]> signals,
      double[] data,
      int channels,
      int size,
      double variance,
      double noiseEnergy) {
    List<double[]> all = Stream.concat(signals.stream(), Stream.of(data)).toList();
    Products[] products = new Products[channels];
    Parallel.forEach(channels, c -> products[c] = products(all, c * size, size));
    Shares start =
        IntStream.range(0, signals.size())
            .mapToObj(
                p ->
                    new Shares(
                        List.of(products), Matrices.identity(signals.size())[p], variance, true))
            .min(Comparator.comparingDouble(Shares::objective))
            .orElseThrow();
    Shares full = start.fitted();
    return full.simplest(full.objective() - noiseEnergy).shares;
  }

  private Shares fitted() {
    return LevenbergMarquardt.minimise(this, MOST_STEPS);
  }

  /** Backward elimination: signals go for as long as the data would not demand them all back. */
  private Shares simplest(double excess) {
    double most =
        objective() + Significance.threshold(1) * Significance.dispersion(variance, excess);
    Shares kept = this;
    while (Arrays.stream(kept.shares).filter(share -> share > 0).count() > 1) {
      Shares from = kept;
      Shares fewer =
          IntStream.range(0, shares.length)
              .filter(p -> from.shares[p] > 0)
              .mapToObj(p -> from.without(p).fitted())
              .min(Comparator.comparingDouble(Shares::objective))
              .orElseThrow();
      if (fewer.objective() > most) {
        break;
      }
      kept = fewer;
    }
    return kept;
  }

  private Shares without(int signal) {
    double[] others = shares.clone();
    others[signal] = 0;
    return new Shares(channels, others, variance, false);
  }

  private static Products products(List<double[]> vectors, int first, int size) {
    int count = vectors.size();
    double[][] own = new double[count][];
    Arrays.setAll(own, p -> Arrays.copyOfRange(vectors.get(p), first, first + size));
    Products products = new Products(new double[count][count], new double[count][count]);
    double[] turned = new double[size];
    for (int p = 0; p < count; p++) {
      for (int i = 0; i < size; i += 2) {
        turned[i] = -own[p][i + 1];
        turned[i + 1] = own[p][i];
      }
      for (int q = 0; q <= p; q++) {
        products.real[p][q] = Matrices.dot(own[p], own[q], size);
        products.real[q][p] = products.real[p][q];
        products.imaginary[p][q] = Matrices.dot(turned, own[q], size);
        products.imaginary[q][p] = -products.imaginary[p][q];
      }
    }
    return products;
  }

  private double energy(Complex[] overlaps) {
    return Double.MIN_NORMAL
        + IntStream.range(0, shares.length)
            .mapToDouble(p -> shares[p] * overlaps[p].getReal())
            .sum();
  }

  @Override
  public double objective() {
    int data = shares.length;
    double left = 0;
    for (Products channel : channels) {
      Complex[] overlaps = channel.with(shares);
      left += channel.real[data][data] - Math.pow(overlaps[data].abs(), 2) / energy(overlaps);
    }
    return left;
  }

  @Override
  public DoubleFunction<LevenbergMarquardt.Step<Shares>> steps() {
    int count = shares.length;
    double[][] curvature = new double[count][count];
    double[] descent = new double[count];
    double[] scale = new double[count];
    double[] squares = new double[count];
    for (Products channel : channels) {
      Complex[] overlaps = channel.with(shares);
      double energy = energy(overlaps);
      Complex gain = overlaps[count].conjugate().divide(energy);
      double power = Math.pow(gain.abs(), 2);
      for (int p = 0; p < count; p++) {
        Complex withData = new Complex(channel.real[p][count], channel.imaginary[p][count]);
        descent[p] +=
            gain.conjugate().multiply(withData.subtract(overlaps[p].multiply(gain))).getReal();
        scale[p] += power * overlaps[p].getReal();
        squares[p] += power * channel.real[p][p];
        for (int q = 0; q < count; q++) {
          curvature[p][q] +=
              power
                  * (channel.real[p][q]
                      - overlaps[p].multiply(overlaps[q].conjugate()).getReal() / energy);
        }
      }
    }
    // The gains make up for any common factor, so one more term holds the mixture's size.
    double total = Matrices.dot(scale, shares, count);
    for (int p = 0; p < count; p++) {
      Matrices.add(curvature[p], scale[p] / total, scale, count);
    }
    return damping -> step(curvature, descent, squares, total, damping);
  }

  private LevenbergMarquardt.Step<Shares> step(
      double[][] curvature, double[] descent, double[] squares, double total, double damping) {
    int count = shares.length;
    NonNegativeQuadratic problem =
        new NonNegativeQuadratic(
            p -> {
              double[] row = curvature[p].clone();
              row[p] += damping * squares[p];
              return row;
            },
            shares);
    double[] pull = problem.times(shares);
    Matrices.add(pull, 1, descent, count);
    for (int p = 0; !open && p < count; p++) {
      pull[p] = shares[p] > 0 ? pull[p] : -Arrays.stream(squares).max().orElseThrow();
    }
    double[] next = problem.minimum(pull);
    double[] change = next.clone();
    Matrices.add(change, -1, shares, count);
    double length =
        IntStream.range(0, count)
            .mapToDouble(p -> change[p] * change[p] * squares[p])
            .max()
            .orElseThrow();
    return new LevenbergMarquardt.Step<>(
        Math.sqrt(length / total),
        Matrices.dot(change, descent, count) / variance,
        () -> new Shares(channels, next, variance, open));
  }
}
