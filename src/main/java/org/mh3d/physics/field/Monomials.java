package org.mh3d.physics.field;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Set;
import org.mh3d.base.Axis;
import org.mh3d.base.Vec3;

/** The terms xⁱyʲzᵏ up to a degree, in some of the axes, lowest first. */
final class Monomials {
  /** Each further degree of a Laplacian's term costs this much more. */
  private static final double ROUGHER = 4;

  private final int degree;
  private final int[][] powers;

  Monomials(int degree, Set<Axis> axes) {
    this.degree = degree;
    List<int[]> all = new ArrayList<>();
    for (int total = 0; total <= degree; total++) {
      for (int i = total; i >= 0; i--) {
        for (int j = total - i; j >= 0; j--) {
          int[] term = {i, j, total - i - j};
          if (Axis.ALL.stream().allMatch(axis -> term[axis.index()] == 0 || axes.contains(axis))) {
            all.add(term);
          }
        }
      }
    }
    powers = all.toArray(int[][]::new);
  }

  int count() {
    return powers.length;
  }

  int degreeOf(int term) {
    return powers[term][0] + powers[term][1] + powers[term][2];
  }

  double[] at(Vec3 point) {
    double[] x = powersOf(point.x());
    double[] y = powersOf(point.y());
    double[] z = powersOf(point.z());
    double[] values = new double[powers.length];
    for (int term = 0; term < values.length; term++) {
      values[term] = x[powers[term][0]] * y[powers[term][1]] * z[powers[term][2]];
    }
    return values;
  }

  private double[] powersOf(double value) {
    double[] all = new double[degree + 1];
    all[0] = 1;
    for (int power = 1; power <= degree; power++) {
      all[power] = all[power - 1] * value;
    }
    return all;
  }

  /**
   * From a polynomial's coefficients to those of its Laplacian, with the rougher ones weighed up.
   */
  double[][] laplacian() {
    double[][] rows = new double[powers.length][powers.length];
    for (int row = 0; row < powers.length; row++) {
      for (int term = 0; term < powers.length; term++) {
        for (int axis = 0; axis < 3; axis++) {
          int[] lowered = powers[term].clone();
          lowered[axis] -= 2;
          if (Arrays.equals(lowered, powers[row])) {
            rows[row][term] =
                powers[term][axis] * (powers[term][axis] - 1.0) * Math.pow(ROUGHER, degreeOf(row));
          }
        }
      }
    }
    return rows;
  }
}
