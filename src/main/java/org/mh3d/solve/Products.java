package org.mh3d.solve;

import org.mh3d.base.Parallel;

/** Element-wise loops over whole arrays, in the form that the JIT vectorises. */
public final class Products {
  private Products() {}

  /** out = a·b. */
  static void set(float[] out, float[] a, float[] b) {
    for (int i = 0; i < out.length; i++) {
      out[i] = a[i] * b[i];
    }
  }

  /** out += a·b. */
  public static void add(float[] out, float[] a, float[] b) {
    for (int i = 0; i < out.length; i++) {
      out[i] += a[i] * b[i];
    }
  }

  /** out = keep·out + factor·a. */
  static void blend(float[] out, float keep, float factor, float[] a) {
    for (int i = 0; i < out.length; i++) {
      out[i] = keep * out[i] + factor * a[i];
    }
  }

  /** Σ a·b. Java keeps the order of a sum, so four of them run side by side. */
  static double dot(float[] a, float[] b) {
    double p = 0;
    double q = 0;
    double r = 0;
    double s = 0;
    int i = 0;
    for (; i + 3 < a.length; i += 4) {
      p += a[i] * b[i];
      q += a[i + 1] * b[i + 1];
      r += a[i + 2] * b[i + 2];
      s += a[i + 3] * b[i + 3];
    }
    for (; i < a.length; i++) {
      p += a[i] * b[i];
    }
    return (p + q) + (r + s);
  }

  /** {@link #blend(float[], float, float, float[])} on each array, on all cores. */
  static void blendAll(float[][] out, double keep, double factor, float[][] a) {
    Parallel.forEach(out.length, i -> blend(out[i], (float) keep, (float) factor, a[i]));
  }

  static double dotAll(float[][] a, float[][] b) {
    return Parallel.sum(a.length, i -> dot(a[i], b[i]));
  }
}
