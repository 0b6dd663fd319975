package org.mh3d.portrait.gridding;

import java.util.Arrays;
import org.mh3d.base.math.Cholesky;
import org.mh3d.portrait.raster.DistinctPositions;

/**
 * Interpolation along a line from samples anywhere on it: the best linear estimate for a smooth
 * signal. A tracer's spectrum falls exponentially, so the covariance is 1/(1 + (r/a)²).
 */
final class Kriging {
  /** The most samples that make one value. */
  static final int NEIGHBOURS = 12;

  /** The covariance's width a, in usual spacings. */
  private static final double WIDTH = 5;

  /** The variance given to noise; it keeps close samples from being differentiated. */
  private static final double DAMPING = 3e-4;

  /**
   * The variance given to an error that changes sign with the sweep's direction, as any delay in
   * the receive chain does.
   */
  private static final double DIRECTION_ERROR = 1e-2;

  /** A zigzag leaves gaps of two spacings; a wider one is a missing sweep. */
  private static final double WIDEST_GAP = 2.6;

  private static final double FURTHEST_EXTRAPOLATION = 1.3;

  /** A sample this near a target, in spacings, is taken as it is. */
  private static final double COINCIDENT = 0.01;

  /** Weights for consecutive samples from {@code first}; none where the target is not covered. */
  record Stencil(int first, float[] weights) {
    static final Stencil MISSING = new Stencil(0, new float[0]);
  }

  private final double[] positions;
  private final int[] directions;
  private final double spacing;

  /** Takes ascending positions, and each sample's sweep direction or 0. */
  Kriging(double[] positions, int[] directions, double spacing) {
    this.positions = positions;
    this.directions = directions;
    this.spacing = spacing;
  }

  /**
   * The stencil of each target.
   *
   * @param onLattice whether a target without a sample of its own is missing
   */
  Stencil[] stencils(double[] targets, boolean onLattice) {
    Stencil[] stencils = new Stencil[targets.length];
    int size = Math.min(NEIGHBOURS, positions.length);
    Neighbourhood neighbourhood = null;
    for (int t = 0; t < targets.length; t++) {
      int nearest = size == 0 ? 0 : DistinctPositions.nearest(positions, targets[t]);
      double offset = size == 0 ? Double.POSITIVE_INFINITY : targets[t] - positions[nearest];
      if (Math.abs(offset) <= (onLattice ? 0.25 : COINCIDENT) * spacing
          && directions[nearest] == 0) {
        stencils[t] = new Stencil(nearest, new float[] {1});
      } else if (onLattice || !covers(nearest, offset)) {
        stencils[t] = Stencil.MISSING;
      } else {
        int above = offset > 0 ? nearest + 1 : nearest;
        int first = Math.max(0, Math.min(positions.length - size, above - size / 2));
        if (neighbourhood == null || neighbourhood.first != first) {
          neighbourhood = new Neighbourhood(first, size);
        }
        stencils[t] = neighbourhood.at(targets[t]);
      }
    }
    return stencils;
  }

  private boolean covers(int nearest, double offset) {
    int beyond = offset > 0 ? nearest + 1 : nearest - 1;
    if (beyond < 0 || beyond >= positions.length) {
      return Math.abs(offset) <= FURTHEST_EXTRAPOLATION * spacing;
    }
    return Math.abs(positions[beyond] - positions[nearest]) <= WIDEST_GAP * spacing
        || Math.abs(offset) < spacing / 4;
  }

  private double covariance(double distance) {
    double scaled = distance / (WIDTH * spacing);
    return 1 / (1 + scaled * scaled);
  }

  private final class Neighbourhood {
    private final int first;
    private final Cholesky covariances;
    private final double[] meanWeights;

    Neighbourhood(int first, int size) {
      this.first = first;
      double[][] matrix = new double[size][size];
      for (int i = 0; i < size; i++) {
        fill(matrix[i], i);
      }
      covariances = new Cholesky(matrix);
      double[] ones = new double[size];
      Arrays.fill(ones, 1);
      meanWeights = covariances.solve(ones);
    }

    private void fill(double[] row, int i) {
      for (int j = 0; j <= i; j++) {
        row[j] =
            covariance(positions[first + i] - positions[first + j])
                * (1 + DIRECTION_ERROR * directions[first + i] * directions[first + j]);
      }
      row[i] += DAMPING;
    }

    /** The weights add up to one, so a constant stays what it is. */
    Stencil at(double target) {
      double[] toTarget = new double[meanWeights.length];
      for (int i = 0; i < toTarget.length; i++) {
        toTarget[i] = covariance(target - positions[first + i]);
      }
      double[] simple = covariances.solve(toTarget);
      double lacking = 1;
      double meanSum = 0;
      for (int i = 0; i < simple.length; i++) {
        lacking -= simple[i];
        meanSum += meanWeights[i];
      }
      float[] weights = new float[simple.length];
      for (int i = 0; i < weights.length; i++) {
        weights[i] = (float) (simple[i] + lacking * meanWeights[i] / meanSum);
      }
      return new Stencil(first, weights);
    }
  }
}
