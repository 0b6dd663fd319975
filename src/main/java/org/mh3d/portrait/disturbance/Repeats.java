package org.mh3d.portrait.disturbance;

import java.util.Arrays;
import org.mh3d.base.math.Robust;

/** Several readings of one thing, each a vector, and their distances from their median. */
public final class Repeats {
  /** Of two, nothing tells which is wrong. */
  public static final int LEAST_COUNT = 3;

  /** A bad reading is this much further from the median than is usual. */
  private static final double CONTRAST = 6;

  private final double[] distances;

  /** Takes some readings of {@code [part][reading]}. */
  public Repeats(float[][] parts, int[] readings) {
    distances = new double[readings.length];
    for (float[] part : parts) {
      double median = Robust.median(readings.length, i -> part[readings[i]]);
      for (int i = 0; i < readings.length; i++) {
        distances[i] += Math.pow(part[readings[i]] - median, 2);
      }
    }
    Arrays.setAll(distances, i -> Math.sqrt(distances[i]));
  }

  double usualDistance() {
    return Robust.median(distances.length, i -> distances[i]);
  }

  /** Whether each reading is bad, given the distance that is usual among other such sets. */
  public boolean[] bad(double usualElsewhere) {
    double limit = CONTRAST * Math.max(usualElsewhere, usualDistance());
    boolean[] bad = new boolean[distances.length];
    for (int i = 0; i < bad.length; i++) {
      bad[i] = distances[i] > limit;
    }
    return bad;
  }
}
