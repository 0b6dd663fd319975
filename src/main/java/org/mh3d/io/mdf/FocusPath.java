package org.mh3d.io.mdf;

import org.mh3d.base.Memory;
import org.mh3d.base.Numbers;

/**
 * The focus at the start of each of the equal intervals into which a file divides its periods.
 *
 * @param mm {@code [axis index][period * perPeriod + interval]}
 */
record FocusPath(float[][] mm, int perPeriod) {
  /** Less is the rounding or the noise of a monitored field. */
  private static final double AT_REST_MM = 0.01;

  /** The focus, the raster and the usual harmonics. */
  private static final int BYTES_A_PART = 60;

  /** The farthest that the focus gets, on any axis, from where it began a period. */
  double reachMm() {
    double reach = 0;
    for (int axis = 0; perPeriod > 1 && axis < 3; axis++) {
      for (int i = 0; i < mm[axis].length; i++) {
        reach = Math.max(reach, Math.abs(mm[axis][i] - mm[axis][i - i % perPeriod]));
      }
    }
    return reach;
  }

  boolean movesWithinPeriods() {
    return reachMm() > AT_REST_MM;
  }

  /** At the start of each of so many equal parts of every period. */
  float[][] atStarts(Fields fields, int parts) {
    if (parts == perPeriod) {
      return mm;
    }
    int periods = mm[0].length / perPeriod;
    double count = (double) periods * parts;
    Memory.require(
        count > Integer.MAX_VALUE - 8 ? Double.MAX_VALUE : count * BYTES_A_PART,
        fields.name() + ", with " + Numbers.brief(count) + " drive cycles,",
        "Split the scan");
    float[][] starts = new float[3][periods * parts];
    for (int axis = 0; axis < 3; axis++) {
      float[] path = mm[axis];
      for (int part = 0; part < starts[axis].length; part++) {
        double place = (double) part * perPeriod / parts;
        int before = (int) place;
        // Beyond its last position, the focus goes on as it came.
        int from = Math.max(0, Math.min(before, path.length - 2));
        float step = path[Math.min(from + 1, path.length - 1)] - path[from];
        starts[axis][part] = (float) (path[before] + (place - before) * step);
      }
      requireSlow(fields, path, starts[axis], parts);
    }
    return starts;
  }

  /** In the middle of each period: the mean of its positions. */
  float[][] means(Fields fields) {
    float[][] means = atStarts(fields, 1);
    for (int axis = 0; axis < 3; axis++) {
      for (int period = 0; period < means[axis].length; period++) {
        double sum = 0;
        for (int interval = 0; interval < perPeriod; interval++) {
          sum += mm[axis][period * perPeriod + interval];
        }
        means[axis][period] = (float) (sum / perPeriod);
      }
    }
    return means;
  }

  /** Positions within a part add nothing if the focus only travels on to the next part's. */
  private void requireSlow(Fields fields, float[] path, float[] starts, int parts) {
    double step = 0;
    for (int part = 1; part < starts.length; part++) {
      step = Math.max(step, Math.abs(starts[part] - starts[part - 1]));
    }
    double reach = 0;
    for (int i = 0; i < path.length; i++) {
      reach = Math.max(reach, Math.abs(path[i] - starts[(int) ((long) i * parts / perPeriod)]));
    }
    if (reach > 1.5 * step + AT_REST_MM) {
      throw fields.refusal(
          SelectionField.OFFSET
              + " swings the focus by "
              + Numbers.brief(reach)
              + " mm within a drive period. Only a focus that is slow beside the drive can be"
              + " reconstructed.");
    }
  }
}
