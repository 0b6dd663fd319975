package org.mh3d.physics;

import java.util.Arrays;
import java.util.List;
import java.util.Map;
import org.apache.commons.math3.util.FastMath;

/**
 * What a tracer's model lacks of a sample's harmonics along the drive, as a smooth function of the
 * static field (Kennedy and O'Hagan 2001). It is a sum of Gaussian bumps on a lattice, with the
 * symmetry that every PSF has, and it fades to zero beyond the fields that the sample showed.
 *
 * @param weights by harmonic: the real parts row by row, and then the imaginary ones
 */
public record Discrepancy(Bumps bumps, Map<Integer, List<Double>> weights) {
  public Discrepancy {
    weights = Map.copyOf(weights);
  }

  /**
   * The lattice. Its columns are even along the drive, and its rows in asinh(across/knee).
   *
   * @param stepMt between the columns
   */
  public record Bumps(double stepMt, int columns, double kneeMt, int rows) {
    private static final double ROW_STEP = 0.35;

    /** In steps. Bumps of this width sum to a level, and still follow what the lattice can hold. */
    private static final double WIDTH = 0.8;

    /** Those that cover the fields up to some size. */
    public static Bumps covering(double stepMt, double alongMt, double kneeMt, double acrossMt) {
      return new Bumps(
          stepMt, (int) (alongMt / stepMt) + 2, kneeMt, (int) row(acrossMt, kneeMt) + 2);
    }

    private static double row(double acrossMt, double kneeMt) {
      return FastMath.asinh(acrossMt / kneeMt) / ROW_STEP;
    }

    public int count() {
      return columns * rows;
    }

    /** Each column's value. Even harmonics change sign with the field along the drive. */
    public double[] along(double fieldMt, int harmonic) {
      return mirrored(fieldMt / stepMt, columns, harmonic % 2 == 0 ? -1 : 1);
    }

    /** Each row's value. */
    public double[] across(double fieldMt) {
      return mirrored(row(fieldMt, kneeMt), rows, 1);
    }

    private static double[] mirrored(double place, int count, int sign) {
      double[] values = new double[count];
      Arrays.setAll(values, i -> bump(place - i - 0.5) + sign * bump(place + i + 0.5));
      return values;
    }

    private static double bump(double steps) {
      return Math.exp(-steps * steps / (2 * WIDTH * WIDTH));
    }
  }

  /** Adds to the parts of a {@link HarmonicResponse}. */
  void addTo(float[] parts, List<Integer> harmonics, double acrossMt, double alongMt) {
    double[] across = bumps.across(acrossMt);
    for (int h = 0; h < harmonics.size(); h++) {
      List<Double> own = weights.getOrDefault(harmonics.get(h), List.of());
      double[] along = bumps.along(alongMt, harmonics.get(h));
      for (int i = 0; i < own.size(); i++) {
        int bump = i % bumps.count();
        parts[HarmonicResponse.PARTS * h + i / bumps.count()] +=
            (float) (own.get(i) * across[bump / along.length] * along[bump % along.length]);
      }
    }
  }
}
