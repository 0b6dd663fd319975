package org.mh3d.solve.fast;

/** a·t + b·t² + c·t³ + d·t⁴: how the objective changes along a line. */
record Quartic(double a, double b, double c, double d) {

  private double slope(double t) {
    return a + t * (2 * b + t * (3 * c + t * 4 * d));
  }

  /** The first minimum at t > 0, by bisection; 0 if the line does not descend. */
  double lowest() {
    if (!(a < 0 && (d > 0 || b > 0))) {
      return 0;
    }
    double low = 0;
    double high = Math.min(-a / Math.abs(b), Math.cbrt(-a / d)) / 16;
    while (slope(high) < 0) {
      low = high;
      high *= 2;
    }
    while (high - low > 1e-7 * high) {
      double middle = (low + high) / 2;
      if (slope(middle) < 0) {
        low = middle;
      } else {
        high = middle;
      }
    }
    return low;
  }
}
