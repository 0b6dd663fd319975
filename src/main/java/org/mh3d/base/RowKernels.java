package org.mh3d.base;

/**
 * The hot loops. Each is small, and uses one index for all its arrays, because JDK 17 vectorises no
 * others.
 */
final class RowKernels {
  private RowKernels() {}

  static void set2(float[] out, int n, float a, float[] w, float b, float[] x) {
    for (int i = 0; i < n; i++) {
      out[i] = a * w[i] + b * x[i];
    }
  }

  static void add2(float[] out, int n, float a, float[] w, float b, float[] x) {
    for (int i = 0; i < n; i++) {
      out[i] += a * w[i] + b * x[i];
    }
  }

  static void add4(float[] out, int n, float[] factors, float[][] rows, int first) {
    float a = factors[first];
    float b = factors[first + 1];
    float c = factors[first + 2];
    float d = factors[first + 3];
    float[] w = rows[first];
    float[] x = rows[first + 1];
    float[] y = rows[first + 2];
    float[] z = rows[first + 3];
    for (int i = 0; i < n; i++) {
      out[i] += (a * w[i] + b * x[i]) + (c * y[i] + d * z[i]);
    }
  }
}
