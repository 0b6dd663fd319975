package org.mh3d.base.kernel;

/**
 * Hot loops. Each is small, and uses one index for all its arrays, because JDK 17 vectorises no
 * others. They are few and shared, since compiling one costs a short run as much as running it.
 */
public final class RowKernels {
  private static final float[] ZEROS = new float[2048];

  private RowKernels() {}

  /** Zeroes the first n numbers. */
  public static void clear(float[] out, int n) {
    clear(out, 0, n);
  }

  /** Zeroes n numbers from a start. A copy is fast at once, where a loop must be compiled. */
  public static void clear(float[] out, int start, int n) {
    System.arraycopy(ZEROS, 0, out, start, Math.min(n, ZEROS.length));
    for (int done = ZEROS.length; done < n; done *= 2) {
      System.arraycopy(out, start, out, start + done, Math.min(done, n - done));
    }
  }

  /** out = a·w + b·x over the first n numbers; out may be w or x. */
  public static void set2(float[] out, int n, float a, float[] w, float b, float[] x) {
    for (int i = 0; i < n; i++) {
      out[i] = a * w[i] + b * x[i];
    }
  }

  /** out = Σ weights[j]·rows[j] over the first {@code count} rows and n numbers. */
  public static void combine(float[][] rows, float[] weights, int count, float[] out, int n) {
    clear(out, n);
    add(rows, weights, count, out, n);
  }

  /** The same, added to what is there, four rows at a time. */
  public static void add(float[][] rows, float[] weights, int count, float[] out, int n) {
    int last = count - 1;
    for (int j = 0; j < count; j += 4) {
      // Rows beyond the last count as that one, with no weight.
      float a = weights[j];
      float b = weights[Math.min(j + 1, last)] * Math.min(1, last - j);
      float c = weights[Math.min(j + 2, last)] * Math.min(1, (last - j) / 2);
      float d = weights[Math.min(j + 3, last)] * Math.min(1, (last - j) / 3);
      float[] w = rows[j];
      float[] x = rows[Math.min(j + 1, last)];
      float[] y = rows[Math.min(j + 2, last)];
      float[] z = rows[Math.min(j + 3, last)];
      for (int i = 0; i < n; i++) {
        out[i] += (a * w[i] + b * x[i]) + (c * y[i] + d * z[i]);
      }
    }
  }
}
