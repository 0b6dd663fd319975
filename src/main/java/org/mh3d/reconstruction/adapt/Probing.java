package org.mh3d.reconstruction.adapt;

import java.util.Arrays;
import java.util.List;
import org.mh3d.base.Planes;
import org.mh3d.base.kernel.Elementwise;
import org.mh3d.base.math.Matrices;
import org.mh3d.base.parallel.Parallel;
import org.mh3d.operator.SourceOperator;
import org.mh3d.solve.VariableProjection;

/** Measures the {@link Responses} of iron of any shape, by passing each site through the model. */
final class Probing {
  private Probing() {}

  /** Takes the model, and its derivative by each parameter. */
  static Responses of(SourceOperator model, List<SourceOperator> slopes, VariableProjection free) {
    double[] squares = new double[model.irons().length];
    double[] gains = new double[squares.length * slopes.size()];
    Planes[] signals = new Planes[gains.length];
    double[][] units = Matrices.identity(squares.length);
    for (int s = 0, i = 0; s < squares.length; s++) {
      Planes own = model.forward(units[s]);
      squares[s] = Math.max(Double.MIN_NORMAL, own.dot(own));
      for (SourceOperator slope : slopes) {
        Planes column = slope.forward(units[s]);
        gains[i] = column.dot(own) / squares[s];
        signals[i++] = free.remainder(column, ParametricModel.ROUGH, 0);
      }
    }
    double[][] overlaps = new double[signals.length][];
    Parallel.forEach(signals.length, i -> overlaps[i] = products(signals, signals[i]));
    return new Responses(squares, gains, overlaps, residual -> products(signals, residual));
  }

  private static double[] products(Planes[] signals, Planes other) {
    return Arrays.stream(signals)
        .mapToDouble(signal -> Elementwise.dotAll(signal.data(), other.data()))
        .toArray();
  }
}
