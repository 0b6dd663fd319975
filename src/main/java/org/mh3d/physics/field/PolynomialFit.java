package org.mh3d.physics.field;

import java.util.List;
import java.util.Set;
import org.mh3d.base.Axis;
import org.mh3d.base.Vec3;
import org.mh3d.base.math.Cholesky;

/**
 * A polynomial through scattered vectors, with its degree chosen by cross-validation.
 *
 * <p>Points on a sphere or two leave some polynomials free, which Laplace's equation settles. So
 * the Laplacian is penalised, but only as far as the fit gets no worse for it.
 *
 * @param coefficients {@code [component][term]}
 * @param error the generalised cross-validation error: what a further point would be missed by
 */
record PolynomialFit(Monomials terms, double[][] coefficients, double error) {
  private static final int HIGHEST_DEGREE = 8;

  /** The weights of the Laplacian, the strictest first. */
  private static final double[] STRICTNESS = {1, 1e-2, 1e-3, 1e-4, 1e-5, 1e-6, 1e-8};

  /** A freer fit must lower the error by this share, which chance does not. */
  private static final double WORTH = 0.07;

  /** Settles at zero what nothing else determines, such as xy from points on the axes. */
  private static final double RIDGE = 1e-9;

  /** Errors under this share of the values are rounding. */
  private static final double EXACT = 1e-6;

  /** Takes points within the unit ball. */
  static PolynomialFit of(List<Vec3> points, List<Vec3> values, Set<Axis> axes) {
    double exact = EXACT * values.stream().mapToDouble(Vec3::length).max().orElseThrow();
    PolynomialFit best =
        new PolynomialFit(new Monomials(0, axes), new double[3][1], Double.MAX_VALUE);
    // A symmetric coil has no terms of odd degree, so one that gains nothing is not the end.
    for (int degree = 1, idle = 0;
        degree <= HIGHEST_DEGREE && idle < 3 && best.error > exact;
        degree++) {
      Monomials terms = new Monomials(degree, axes);
      double[][] rows = points.stream().map(terms::at).toArray(double[][]::new);
      double[][] gram = gram(rows);
      double[][] roughness = gram(terms.laplacian());
      idle++;
      for (double strictness : STRICTNESS) {
        PolynomialFit fit =
            solve(terms, rows, values, gram, factor(terms, gram, roughness, strictness));
        if (fit.error < (1 - WORTH) * best.error && best.error > exact) {
          best = fit;
          idle = 0;
        }
      }
    }
    return best;
  }

  private static double[][] gram(double[][] rows) {
    double[][] gram = new double[rows[0].length][rows[0].length];
    for (double[] row : rows) {
      for (int i = 0; i < row.length; i++) {
        add(gram[i], row[i], row);
      }
    }
    return gram;
  }

  private static void add(double[] sum, double factor, double[] term) {
    for (int j = 0; factor != 0 && j < sum.length; j++) {
      sum[j] += factor * term[j];
    }
  }

  private static Cholesky factor(
      Monomials terms, double[][] gram, double[][] roughness, double strictness) {
    double[][] normal = new double[gram.length][];
    for (int i = 0; i < normal.length; i++) {
      normal[i] = gram[i].clone();
      add(normal[i], strictness, roughness[i]);
      normal[i][i] += 1e-13 * normal[i][i] + RIDGE * Math.pow(4, terms.degreeOf(i));
    }
    return new Cholesky(normal);
  }

  private static PolynomialFit solve(
      Monomials terms, double[][] rows, List<Vec3> values, double[][] gram, Cholesky normal) {
    double[][] coefficients = new double[3][terms.count()];
    for (Axis axis : Axis.ALL) {
      for (int p = 0; p < rows.length; p++) {
        add(coefficients[axis.index()], values.get(p).get(axis), rows[p]);
      }
      coefficients[axis.index()] = normal.solve(coefficients[axis.index()]);
    }
    double spare = rows.length;
    for (int i = 0; i < gram.length; i++) {
      spare -= normal.solve(gram[i])[i];
    }
    double squares = 0;
    for (int p = 0; p < rows.length; p++) {
      squares += Math.pow(combine(coefficients, rows[p]).minus(values.get(p)).length(), 2);
    }
    // With few points to spare, a small misfit is luck.
    return new PolynomialFit(
        terms,
        coefficients,
        spare < Math.max(1.5, rows.length / 5.0)
            ? Double.MAX_VALUE
            : Math.sqrt(squares * rows.length) / spare);
  }

  Vec3 at(Vec3 point) {
    return combine(coefficients, terms.at(point));
  }

  private static Vec3 combine(double[][] coefficients, double[] terms) {
    double x = 0;
    double y = 0;
    double z = 0;
    for (int term = 0; term < terms.length; term++) {
      x += coefficients[0][term] * terms[term];
      y += coefficients[1][term] * terms[term];
      z += coefficients[2][term] * terms[term];
    }
    return new Vec3(x, y, z);
  }
}
