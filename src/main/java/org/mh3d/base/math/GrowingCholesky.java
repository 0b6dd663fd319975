package org.mh3d.base.math;

import java.util.ArrayList;
import java.util.List;

/**
 * The factor L of a symmetric positive matrix that gains and loses rows, each at the cost of n².
 */
final class GrowingCholesky {
  private final List<double[]> lower = new ArrayList<>();

  int size() {
    return lower.size();
  }

  /**
   * Adds a last row and column, unless that would make the matrix singular.
   *
   * @param row its entries, the diagonal one last; it is kept and overwritten
   */
  boolean append(double[] row) {
    int last = size();
    forward(row);
    double pivot = row[last] - Matrices.dot(row, row, last);
    if (!(pivot > 0)) {
      return false;
    }
    row[last] = Math.sqrt(pivot);
    return lower.add(row);
  }

  /** Takes a row and its column out; rotations make the rest triangular again. */
  void remove(int index) {
    lower.remove(index);
    double[] cosines = new double[size()];
    double[] sines = new double[size()];
    for (int i = index; i < size(); i++) {
      double[] row = lower.get(i);
      double carried = row[index];
      for (int j = index; j < i; j++) {
        row[j] = cosines[j] * carried + sines[j] * row[j + 1];
        carried = cosines[j] * row[j + 1] - sines[j] * carried;
      }
      double length = Math.sqrt(carried * carried + row[i + 1] * row[i + 1]);
      cosines[i] = carried / length;
      sines[i] = row[i + 1] / length;
      row[i] = length;
    }
  }

  /** Overwrites b with M⁻¹·b. */
  void solve(double[] b) {
    forward(b);
    for (int i = size() - 1; i >= 0; i--) {
      double[] row = lower.get(i);
      b[i] /= row[i];
      Matrices.add(b, -b[i], row, i);
    }
  }

  private void forward(double[] b) {
    for (int i = 0; i < size(); i++) {
      double[] row = lower.get(i);
      b[i] = (b[i] - Matrices.dot(row, b, i)) / row[i];
    }
  }
}
