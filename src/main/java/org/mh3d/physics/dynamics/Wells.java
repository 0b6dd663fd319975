package org.mh3d.physics.dynamics;

import java.util.Arrays;
import java.util.function.DoubleUnaryOperator;
import java.util.function.ToDoubleBiFunction;
import java.util.stream.IntStream;
import org.mh3d.base.parallel.Parallel;

/**
 * The two energy wells of a core with one easy axis, over the field along and across that axis. The
 * energy over kT is −σu² − ξ·m, where u is the cosine between the moment m and the axis. Within a
 * well the moment is at equilibrium. Between them it hops at the inverse of the integral relaxation
 * time (Garanin, Ishchenko and Panina 1990), with the angle about the axis averaged out.
 */
final class Wells {
  /**
   * The places of the numbers that {@link #at} writes. Moments across are over the field across.
   */
  static final int UPPER_SHARE = 0;

  static final int UPPER_ALONG = 1;
  static final int LOWER_ALONG = 2;
  static final int UPPER_ACROSS = 3;
  static final int LOWER_ACROSS = 4;

  /** In units of the inverse time of free diffusion. */
  static final int RATE = 5;

  static final int NUMBERS = 6;

  /** The nodes are even in ξ/(ξ + KNEE), up to the largest field. Beyond it a moment only turns. */
  private static final int NODES = 96;

  private static final double KNEE = 8;
  private static final double LARGEST = 160;
  private static final double PER_NODE = (NODES - 2) * (LARGEST + KNEE) / LARGEST;
  private static final int ANGLES = 64;
  private static final double[] COSINES = overAngles(Math::cos);
  private static final double[] SINES = overAngles(Math::sin);

  /** {@code [node][angle]}: exp(ξ·(u − 1)) for the field along the axis. */
  private static final double[][] PULLS =
      overNodes((field, a) -> Math.exp(field * (COSINES[a] - 1)));

  /** The same for the field across it, averaged about the axis; and weighted by the moment. */
  private static final double[][] RINGS = overNodes((field, a) -> ring(field, a, 0));

  private static final double[][] RING_MOMENTS = overNodes((field, a) -> ring(field, a, 2));

  private final float[] table = new float[NODES * NODES * NUMBERS];

  /** Takes σ, the barrier over kT. */
  Wells(double barrier) {
    double[] rest =
        overAngles(angle -> Math.sin(angle) * Math.exp(-barrier * Math.pow(Math.sin(angle), 2)));
    Parallel.forEach(
        NODES,
        along -> {
          for (int across = 0; across < NODES; across++) {
            fill(rest, along, across);
          }
        });
  }

  private static double[] overAngles(DoubleUnaryOperator function) {
    return IntStream.range(0, ANGLES)
        .mapToDouble(a -> function.applyAsDouble(Math.PI * (a + 0.5) / ANGLES))
        .toArray();
  }

  private static double[][] overNodes(ToDoubleBiFunction<Double, Integer> function) {
    double[][] values = new double[NODES][ANGLES];
    for (int node = 0; node < NODES; node++) {
      double field = KNEE * node / (PER_NODE - node);
      Arrays.setAll(values[node], a -> function.applyAsDouble(field, a));
    }
    return values;
  }

  /**
   * The mean of s^power·sin^power φ·exp(ξ·(s·cos φ − 1)) about the axis, with s = √(1 − u²). By
   * parts, that of power 2 is the moment across over ξ.
   */
  private static double ring(double field, int angle, int power) {
    double sum = 0;
    for (int a = 0; a < ANGLES; a += 1) {
      double sine = SINES[angle] * SINES[a];
      sum += (power == 0 ? 1 : sine * sine) * Math.exp(field * (SINES[angle] * COSINES[a] - 1));
    }
    return sum / ANGLES;
  }

  private void fill(double[] rest, int along, int across) {
    double[] density = new double[ANGLES];
    double[] sums = new double[2];
    double[] moments = new double[4];
    for (int a = 0; a < ANGLES; a++) {
      int well = 2 * a / ANGLES;
      double pulled = rest[a] * PULLS[along][a];
      density[a] = pulled * RINGS[across][a];
      sums[well] += density[a];
      moments[well] += density[a] * COSINES[a];
      moments[2 + well] += pulled * RING_MOMENTS[across][a];
    }
    int first = (along * NODES + across) * NUMBERS;
    table[first + UPPER_SHARE] = (float) (sums[0] / (sums[0] + sums[1]));
    for (int i = 0; i < moments.length; i++) {
      table[first + UPPER_ALONG + i] = (float) (moments[i] / sums[i % 2]);
    }
    table[first + RATE] = (float) (1 / time(density, sums));
  }

  /** 2∫Φ²/W dθ over the variance of the well's number, with Φ the excess that must cross θ. */
  private static double time(double[] density, double[] sums) {
    double time = 0;
    for (int well = 0; well < 2; well++) {
      double behind = 0;
      double integral = 0;
      for (int i = 0; i < ANGLES / 2; i++) {
        double own = density[well == 0 ? i : ANGLES - 1 - i];
        double crossing = behind + own / 2;
        integral += crossing / sums[well] * crossing / own;
        behind += own;
      }
      time += integral * sums[1 - well] / (sums[0] + sums[1]);
    }
    return 2 * time * Math.pow(Math.PI / ANGLES, 2);
  }

  /** Writes the numbers for a field, by bilinear interpolation. */
  void at(double along, double across, double[] numbers, int first) {
    double largest = Math.max(Math.abs(along), across);
    double scale = largest > LARGEST ? LARGEST / largest : 1;
    double a = PER_NODE * Math.abs(along) * scale / (Math.abs(along) * scale + KNEE);
    double b = PER_NODE * across * scale / (across * scale + KNEE);
    int from = (((int) a) * NODES + (int) b) * NUMBERS;
    double s = a - (int) a;
    double t = b - (int) b;
    for (int i = 0; i < NUMBERS; i++) {
      int at = from + i;
      int next = at + NODES * NUMBERS;
      numbers[first + i] =
          (1 - s) * (table[at] + t * (table[at + NUMBERS] - table[at]))
              + s * (table[next] + t * (table[next + NUMBERS] - table[next]));
    }
    numbers[first + UPPER_ACROSS] *= scale;
    numbers[first + LOWER_ACROSS] *= scale;
    if (along < 0) {
      mirror(numbers, first);
    }
  }

  private static void mirror(double[] numbers, int first) {
    double upperAlong = numbers[first + UPPER_ALONG];
    double upperAcross = numbers[first + UPPER_ACROSS];
    numbers[first + UPPER_SHARE] = 1 - numbers[first + UPPER_SHARE];
    numbers[first + UPPER_ALONG] = -numbers[first + LOWER_ALONG];
    numbers[first + LOWER_ALONG] = -upperAlong;
    numbers[first + UPPER_ACROSS] = numbers[first + LOWER_ACROSS];
    numbers[first + LOWER_ACROSS] = upperAcross;
  }
}
