package org.mh3d.portrait.raster;

import java.util.Arrays;
import java.util.stream.IntStream;
import org.mh3d.base.math.Robust;

/** The distinct positions among many that jitter about them. */
public final class DistinctPositions {
  private final double[] centres;
  private final double widest;

  /** Positions with no gap wider than {@code gapMm} between them make one level. */
  DistinctPositions(double[] positionsMm, double gapMm) {
    double[] sorted = positionsMm.clone();
    Arrays.sort(sorted);
    double[] found = new double[sorted.length];
    int count = 0;
    double width = 0;
    for (int start = 0, end = 1; end <= sorted.length; end++) {
      if (end == sorted.length || sorted[end] - sorted[end - 1] > gapMm) {
        found[count++] = (sorted[(start + end - 1) / 2] + sorted[(start + end) / 2]) / 2;
        width = Math.max(width, sorted[end - 1] - sorted[start]);
        start = end;
      }
    }
    centres = Arrays.copyOf(found, count);
    widest = width;
  }

  public double[] centres() {
    return centres;
  }

  int count() {
    return centres.length;
  }

  double widestMm() {
    return widest;
  }

  int indexOf(double positionMm) {
    return nearest(centres, positionMm);
  }

  public static int nearest(double[] ascending, double position) {
    int found = Arrays.binarySearch(ascending, position);
    int above = Math.min(ascending.length - 1, found < 0 ? -found - 1 : found);
    return above > 0 && position - ascending[above - 1] < ascending[above] - position
        ? above - 1
        : above;
  }

  /** The usual distance between neighbours, which a few missing levels do not change. */
  double usualStepMm() {
    return Robust.median(centres.length - 1, i -> centres[i + 1] - centres[i]);
  }

  boolean isEven() {
    double step = usualStepMm();
    return IntStream.range(1, centres.length)
        .allMatch(i -> Math.abs(centres[i] - centres[i - 1] - step) < 0.02 * step);
  }
}
