package org.mh3d.reconstruction.adapt;

import java.util.List;
import org.mh3d.base.Planes;

/**
 * How the signal of a unit of iron at each site answers to each parameter. This is the costly part
 * of a {@link Linearisation}, and changes slowly. Site s's parameter p is number s·count + p.
 *
 * @param squares by site, its signal's energy
 * @param gains how each parameter changes the logarithm of that signal
 * @param overlaps those of the parameters' signals, less what other iron could give
 */
record Responses(double[] squares, double[] gains, double[][] overlaps) {

  /** A curvature that is too high by this share only slows the fit a little. */
  private static final double ROUGH = 0.05;

  static Responses of(SiteOperator model, List<SiteOperator> slopes, FreeIron free) {
    double[] squares = new double[model.numbers().size()];
    double[] gains = new double[squares.length * slopes.size()];
    double[][] overlaps = new double[gains.length][gains.length];
    Planes[] columns = new Planes[gains.length];
    for (int s = 0, i = 0; s < squares.length; s++) {
      Planes signal = model.column(s);
      squares[s] = Math.max(Double.MIN_NORMAL, signal.dot(signal));
      for (int p = 0; p < slopes.size(); p++, i++) {
        Planes column = slopes.get(p).column(s);
        gains[i] = column.dot(signal) / squares[s];
        columns[i] = free.remainder(column, ROUGH);
        for (int j = 0; j <= i; j++) {
          overlaps[i][j] = columns[i].dot(columns[j]);
          overlaps[j][i] = overlaps[i][j];
        }
      }
    }
    return new Responses(squares, gains, overlaps);
  }
}
