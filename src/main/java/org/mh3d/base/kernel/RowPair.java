package org.mh3d.base.kernel;

import java.util.Arrays;

/**
 * Two rows of a matrix that read the same inputs, so that each number loaded serves twice. Two
 * outputs by three inputs is the largest loop that JDK 17 vectorises.
 */
final class RowPair {
  private final int first;
  private final int second;

  /** A multiple of three; padded with zero factors. */
  private final int[] columns;

  private final float[] firstFactors;
  private final float[] secondFactors;

  RowPair(int first, int second, int[] used, double[][] entries) {
    this.first = first;
    this.second = second;
    columns = Arrays.copyOf(used, (used.length + 2) / 3 * 3);
    Arrays.fill(columns, used.length, columns.length, used[0]);
    firstFactors = new float[columns.length];
    secondFactors = new float[columns.length];
    for (int j = 0; j < used.length; j++) {
      firstFactors[j] = (float) entries[first][used[j]];
      secondFactors[j] = (float) entries[second][used[j]];
    }
  }

  int columnCount() {
    return columns.length;
  }

  /** Adds the terms between two multiples of three; the first term overwrites. */
  void apply(float[][] in, float[][] out, int length, int from, int to) {
    float[] p = out[first];
    float[] q = out[second];
    if (from == 0) {
      RowKernels.clear(p, length);
      RowKernels.clear(q, length);
    }
    for (int j = from; j < Math.min(to, columns.length); j += 3) {
      float a = firstFactors[j];
      float b = firstFactors[j + 1];
      float c = firstFactors[j + 2];
      float d = secondFactors[j];
      float e = secondFactors[j + 1];
      float f = secondFactors[j + 2];
      float[] u = in[columns[j]];
      float[] v = in[columns[j + 1]];
      float[] w = in[columns[j + 2]];
      // One chain of additions: with +=, or with no first term, some JDKs do not vectorise it.
      for (int i = 0; i < length; i++) {
        float x = u[i];
        float y = v[i];
        float z = w[i];
        p[i] = p[i] + a * x + b * y + c * z;
        q[i] = q[i] + d * x + e * y + f * z;
      }
    }
  }
}
