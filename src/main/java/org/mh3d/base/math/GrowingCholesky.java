package org.mh3d.base.math;

/**
 * The factor L of a symmetric positive matrix that gains and loses rows, each at the cost of n². It
 * is kept by columns, along which both changes are loops that the JIT vectorises.
 */
final class GrowingCholesky {
  /** Square, with room to grow; a column's entries begin at its diagonal. */
  private double[][] columns = new double[0][];

  private int size;

  int size() {
    return size;
  }

  /**
   * Adds a last row and column, unless that would make the matrix singular.
   *
   * @param row its entries, the diagonal one last; it is overwritten
   */
  boolean append(double[] row) {
    forward(row);
    double pivot = row[size] - Matrices.dot(row, row, size);
    if (!(pivot > 0)) {
      return false;
    }
    row[size] = Math.sqrt(pivot);
    if (size == columns.length) {
      grow(size + size / 2 + 16);
    }
    for (int j = 0; j <= size; j++) {
      columns[j][size] = row[j];
    }
    size++;
    return true;
  }

  private void grow(int room) {
    double[][] larger = new double[room][room];
    for (int j = 0; j < size; j++) {
      System.arraycopy(columns[j], j, larger[j], j, size - j);
    }
    columns = larger;
  }

  /** Takes a row and its column out; rotations make the rest triangular again. */
  void remove(int index) {
    for (int j = 0; j < size; j++) {
      int first = Math.max(j, index + 1);
      System.arraycopy(columns[j], first, columns[j], first - 1, size - first);
    }
    size--;
    for (int j = index; j < size; j++) {
      rotate(columns[j], columns[j + 1], j, size);
    }
  }

  /** Clears the second column's first entry. */
  private static void rotate(double[] one, double[] other, int from, int to) {
    double length = Math.sqrt(one[from] * one[from] + other[from] * other[from]);
    double cosine = one[from] / length;
    double sine = other[from] / length;
    for (int i = from; i < to; i++) {
      double a = one[i];
      double b = other[i];
      one[i] = cosine * a + sine * b;
      other[i] = cosine * b - sine * a;
    }
  }

  /** Overwrites b with M⁻¹·b. */
  void solve(double[] b) {
    forward(b);
    for (int j = size - 1; j >= 0; j--) {
      b[j] = (b[j] - Matrices.dot(columns[j], b, j + 1, size)) / columns[j][j];
    }
  }

  private void forward(double[] b) {
    for (int j = 0; j < size; j++) {
      b[j] /= columns[j][j];
      Matrices.add(b, -b[j], columns[j], j + 1, size);
    }
  }
}
