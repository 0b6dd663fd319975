package org.mh3d.base;

import java.util.Arrays;

/**
 * Hot loops. Each is small, and uses one index for all its arrays, because JDK 17 vectorises no
 * others. They are few and shared, since compiling one costs a short run as much as running it.
 */
public final class RowKernels {
  private RowKernels() {}

  /** out = a·w + b·x over the first n numbers; out may be w or x. */
  public static void set2(float[] out, int n, float a, float[] w, float b, float[] x) {
    for (int i = 0; i < n; i++) {
      out[i] = a * w[i] + b * x[i];
    }
  }

  /** out = Σ weights[j]·rows[j] over the first {@code count} rows and n numbers. */
  public static void combine(float[][] rows, float[] weights, int count, float[] out, int n) {
    Arrays.fill(out, 0, n, 0);
    add(rows, weights, count, out, n);
  }

  /** The same, added to what is there. */
  public static void add(float[][] rows, float[] weights, int count, float[] out, int n) {
    for (int first = 0; first < count; first += 4) {
      add4(rows, weights, first, count - 1, out, n);
    }
  }

  /** Rows beyond the last count as that one, with no weight. */
  private static void add4(
      float[][] rows, float[] weights, int first, int last, float[] out, int n) {
    float a = weights[first];
    float b = first + 1 <= last ? weights[first + 1] : 0;
    float c = first + 2 <= last ? weights[first + 2] : 0;
    float d = first + 3 <= last ? weights[first + 3] : 0;
    float[] w = rows[first];
    float[] x = rows[Math.min(first + 1, last)];
    float[] y = rows[Math.min(first + 2, last)];
    float[] z = rows[Math.min(first + 3, last)];
    for (int i = 0; i < n; i++) {
      out[i] += (a * w[i] + b * x[i]) + (c * y[i] + d * z[i]);
    }
  }
}
