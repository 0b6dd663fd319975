package org.mh3d.solve.apgd;

import org.mh3d.base.Planes;
import org.mh3d.base.Shape;
import org.mh3d.base.Vec3;
import org.mh3d.operator.separable.Separable;
import org.mh3d.solve.Problem;

/**
 * Local amounts: the image summed under Gaussians about as wide as one source's signal. They let
 * the stop rule judge a faint source beside a bright one on its own scale.
 */
final class LocalAmounts {

  private final Separable gather;

  LocalAmounts(Shape shape, Vec3 relativeSteps) {
    Vec3 widths =
        Vec3.of(
            axis ->
                Math.max(1, Math.min(shape.size(axis), Problem.NYQUIST / relativeSteps.get(axis))));
    gather = Separable.of(axis -> gaussians(shape.size(axis), widths.get(axis)), 1);
  }

  private static double[][] gaussians(int size, double width) {
    int count = size == 1 ? 1 : (int) (size / width) + 3;
    double[][] rows = new double[count][size];
    for (int cell = 0; cell < count; cell++) {
      for (int i = 0; i < size; i++) {
        double distance = (i - (size - 1) / 2.0) / width - (cell - (count - 1) / 2.0);
        rows[cell][i] = Math.max(0, Math.exp(-distance * distance / 2) - 0.005);
      }
    }
    return rows;
  }

  /** The amount under each Gaussian. */
  Planes of(Planes image) {
    return gather.forward(image);
  }

  /** The largest change of an amount, relative to that amount plus a floor. */
  static double change(Planes before, Planes after, double floor) {
    double largest = 0;
    for (int z = 0; z < after.data().length; z++) {
      float[] was = before.data()[z];
      float[] is = after.data()[z];
      for (int i = 0; i < is.length; i++) {
        largest = Math.max(largest, Math.abs(is[i] - was[i]) / (is[i] + floor));
      }
    }
    return largest;
  }
}
