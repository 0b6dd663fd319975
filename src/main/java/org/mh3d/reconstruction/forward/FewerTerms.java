package org.mh3d.reconstruction.forward;

import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import org.mh3d.base.Axis;
import org.mh3d.base.Grid;
import org.mh3d.base.math.Cholesky;
import org.mh3d.base.math.Matrices;
import org.mh3d.reconstruction.band.Spread;

/**
 * A {@link SlotFamily} without every second of its wide terms, whose neighbours stand in for them
 * by least squares. An overlap costs by the square of their number, and hangs little on the PSFs'
 * tails.
 */
final class FewerTerms {
  /** So many narrow terms draw the PSFs' core, and all stay. */
  private static final int NARROW = 5;

  private static final double RIDGE = 1e-12;

  private final SlotFamily family;
  private final int[] kept;

  /** {@code [kept term][term]}. */
  private final double[][] shares;

  FewerTerms(SlotFamily family, Grid mesh) {
    this.family = family;
    int terms = family.terms();
    kept = IntStream.range(0, terms).filter(m -> m < NARROW || (terms - m) % 2 == 1).toArray();
    List<double[][]> across =
        family.drive().others().stream()
            .map(axis -> family.responses(axis, Spread.at(mesh.get(axis).centreMm())))
            .toList();
    double[][] overlaps = new double[terms][kept.length];
    for (int m = 0; m < terms; m++) {
      for (int k = 0; k < kept.length; k++) {
        overlaps[m][k] = overlap(across.get(0), m, kept[k]) * overlap(across.get(1), m, kept[k]);
      }
    }
    double[][] normal =
        Arrays.stream(kept).mapToObj(m -> overlaps[m].clone()).toArray(double[][]::new);
    for (int k = 0; k < kept.length; k++) {
      normal[k][k] += RIDGE * normal[k][k] + Double.MIN_NORMAL;
    }
    Cholesky factor = new Cholesky(normal);
    double[][] own = Matrices.identity(kept.length);
    shares =
        Matrices.transposed(
            IntStream.range(0, terms)
                .mapToObj(
                    m ->
                        Arrays.binarySearch(kept, m) < 0
                            ? factor.solve(overlaps[m])
                            : own[Arrays.binarySearch(kept, m)])
                .toArray(double[][]::new));
  }

  private static double overlap(double[][] terms, int one, int other) {
    return Matrices.dot(terms[one], terms[other], terms[one].length);
  }

  int terms() {
    return kept.length;
  }

  /** As {@link SlotFamily#responses(PsfProfiles, Axis, Spread)}. */
  double[][] responses(PsfProfiles psfs, Axis axis, Spread iron) {
    double[][] all = family.responses(psfs, axis, iron);
    return axis == family.drive()
        ? Matrices.product(shares, all)
        : Arrays.stream(kept).mapToObj(m -> all[m]).toArray(double[][]::new);
  }
}
