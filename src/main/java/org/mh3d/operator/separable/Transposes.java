package org.mh3d.operator.separable;

/** Copies that swap rows and columns. They move four lines at a time, to share the index checks. */
public final class Transposes {
  private Transposes() {}

  /** Transposes each of several planes that lie side by side in the rows. */
  static void turn(float[][] from, int fromRows, float[][] to, int toRows, int planes) {
    int i = 0;
    for (; i + 3 < fromRows; i += 4) {
      for (int p = 0; p < planes; p++) {
        turnFour(from, i, p * toRows, to, toRows, p * fromRows + i);
      }
    }
    for (; i < fromRows; i++) {
      for (int p = 0; p < planes; p++) {
        turnOne(from[i], p * toRows, to, toRows, p * fromRows + i);
      }
    }
  }

  private static void turnFour(
      float[][] from, int first, int start, float[][] to, int count, int place) {
    float[] a = from[first];
    float[] b = from[first + 1];
    float[] c = from[first + 2];
    float[] d = from[first + 3];
    for (int j = 0; j < count; j++) {
      float[] row = to[j];
      row[place] = a[start + j];
      row[place + 1] = b[start + j];
      row[place + 2] = c[start + j];
      row[place + 3] = d[start + j];
    }
  }

  private static void turnOne(float[] from, int start, float[][] to, int count, int place) {
    for (int j = 0; j < count; j++) {
      to[j][place] = from[start + j];
    }
  }

  /** Copies some neighbouring columns across the planes, each into an array. */
  public static void toColumns(float[][] planes, int first, int count, float[][] columns) {
    int z = 0;
    for (; z + 3 < planes.length; z += 4) {
      turnFour(planes, z, first, columns, count, z);
    }
    for (; z < planes.length; z++) {
      turnOne(planes[z], first, columns, count, z);
    }
  }

  /** The way back. */
  public static void fromColumns(float[][] columns, float[][] planes, int first, int count) {
    int c = 0;
    for (; c + 3 < count; c += 4) {
      turnFour(columns, c, 0, planes, planes.length, first + c);
    }
    for (; c < count; c++) {
      turnOne(columns[c], 0, planes, planes.length, first + c);
    }
  }
}
