package org.mh3d.solve;

/** Copies that swap rows and columns. They move four lines at a time, to share the index checks. */
final class Transposes {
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

  /** Writes a plane's columns into rows, from a place in each. */
  static void fromPlane(float[] plane, int width, int height, float[][] columns, int place) {
    int y = 0;
    for (; y + 3 < height; y += 4) {
      fromFour(plane, y * width, width, columns, place + y);
    }
    for (; y < height; y++) {
      turnOne(plane, y * width, columns, width, place + y);
    }
  }

  private static void fromFour(float[] plane, int start, int width, float[][] columns, int place) {
    for (int x = 0; x < width; x++) {
      float[] column = columns[x];
      column[place] = plane[start + x];
      column[place + 1] = plane[start + width + x];
      column[place + 2] = plane[start + 2 * width + x];
      column[place + 3] = plane[start + 3 * width + x];
    }
  }

  /** The way back. */
  static void intoPlane(float[][] columns, int place, float[] plane, int width, int height) {
    int y = 0;
    for (; y + 3 < height; y += 4) {
      intoFour(columns, place + y, plane, y * width, width);
    }
    for (; y < height; y++) {
      intoOne(columns, place + y, plane, y * width, width);
    }
  }

  private static void intoFour(float[][] columns, int place, float[] plane, int start, int width) {
    for (int x = 0; x < width; x++) {
      float[] column = columns[x];
      plane[start + x] = column[place];
      plane[start + width + x] = column[place + 1];
      plane[start + 2 * width + x] = column[place + 2];
      plane[start + 3 * width + x] = column[place + 3];
    }
  }

  private static void intoOne(float[][] columns, int place, float[] plane, int start, int width) {
    for (int x = 0; x < width; x++) {
      plane[start + x] = columns[x][place];
    }
  }
}
