package org.mh3d.base.kernel;

import org.mh3d.base.parallel.Parallel;
import org.mh3d.base.parallel.Scratch;

/** Element-wise loops over whole arrays, in the form that the JIT vectorises. */
public final class Elementwise {
  private static final Scratch LANES = new Scratch();
  private static final Scratch UPPER = new Scratch();

  /** A loop over fewer numbers is hardly quicker for being vectorised. */
  private static final int SHORT = 256;

  private Elementwise() {}

  /** out = a·b, as far as both out and a go. */
  public static void set(float[] out, float[] a, float[] b) {
    int n = Math.min(out.length, a.length);
    for (int i = 0; i < n; i++) {
      out[i] = a[i] * b[i];
    }
  }

  /** out += factor·a·b over the first n numbers. */
  public static void add(float[] out, float factor, float[] a, float[] b, int n) {
    for (int i = 0; i < n; i++) {
      out[i] += factor * a[i] * b[i];
    }
  }

  /** out = keep·out + factor·a. */
  public static void blend(float[] out, float keep, float factor, float[] a) {
    RowKernels.set2(out, out.length, keep, out, factor, a);
  }

  public static double dot(float[] a, float[] b) {
    float[] lanes = LANES.atLeast(a.length);
    set(lanes, a, b);
    return sum(lanes, a.length);
  }

  /** {@link #blend(float[], float, float, float[])} on each array, on all cores. */
  public static void blendAll(float[][] out, double keep, double factor, float[][] a) {
    Parallel.forEach(out.length, i -> blend(out[i], (float) keep, (float) factor, a[i]));
  }

  public static double dotAll(float[][] a, float[][] b) {
    return Parallel.sum(a.length, i -> dot(a[i], b[i]));
  }

  /** (a, b) = (a + b, a − b). */
  public static void sumAndDifference(float[] a, float[] b, int length) {
    for (int i = 0; i < length; i++) {
      float x = a[i];
      float y = b[i];
      a[i] = x + y;
      b[i] = x - y;
    }
  }

  /** Σ a·b over some rows of one length. */
  public static double dot(float[][] a, float[][] b, int first, int end) {
    int length = a[first].length;
    float[] lanes = LANES.atLeast(length);
    RowKernels.clear(lanes, length);
    for (int row = first; row < end; row++) {
      add(lanes, 1, a[row], b[row], length);
    }
    return sum(lanes, length);
  }

  /** Pairwise, while the halves are long enough to be added as vectors. It overwrites the array. */
  private static double sum(float[] a, int all) {
    int length = all;
    float[] upper = UPPER.atLeast(length / 2);
    for (; length > SHORT; length -= length / 2) {
      System.arraycopy(a, length - length / 2, upper, 0, length / 2);
      RowKernels.set2(a, length / 2, 1, a, 1, upper);
    }
    double p = 0;
    double q = 0;
    int i = 0;
    for (; i + 7 < length; i += 8) {
      p += (a[i] + a[i + 1]) + (a[i + 2] + a[i + 3]);
      q += (a[i + 4] + a[i + 5]) + (a[i + 6] + a[i + 7]);
    }
    for (; i < length; i++) {
      p += a[i];
    }
    return p + q;
  }
}
