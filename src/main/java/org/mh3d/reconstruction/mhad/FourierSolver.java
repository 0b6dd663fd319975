package org.mh3d.reconstruction.mhad;

import java.util.stream.IntStream;
import org.apache.commons.math3.util.CombinatoricsUtils;
import org.mh3d.base.BadInputException;

/**
 * The paper's form. Harmonic k is c·f^(k−1) ∗ N, with f the circular central difference and, for a
 * real drive, c = gain·(−a/2)^(k−1)/(k−1)!.
 */
final class FourierSolver implements LineSolver {
  private static final double EVEN_WITHIN = 0.02;

  private final double[] focus;

  /** For each harmonic, the circular kernel that gives its part of the image. */
  private final double[][] kernels;

  FourierSolver(Line line, double lambda) {
    focus = line.focusMm();
    int size = focus.length;
    double step = (focus[size - 1] - focus[0]) / (size - 1);
    if (size < 3
        || IntStream.range(1, size)
            .anyMatch(j -> Math.abs(focus[j] - focus[j - 1] - step) > EVEN_WITHIN * step)) {
      throw new BadInputException(
          "kernel=fourier needs three or more evenly spaced positions along the drive, which this scan lacks. Use kernel=exact.");
    }
    int[] harmonics = line.harmonics();
    kernels = new double[harmonics.length][size];
    for (int frequency = 1; frequency < size; frequency++) {
      double angle = 2 * Math.PI * frequency / size;
      // The difference's spectrum is i·sin(angle), with lengths counted in steps.
      double power = lambda * Math.pow(step / line.scaleMm(), 2);
      for (int k : harmonics) {
        power += Math.pow(Math.sin(angle), 2 * k - 2);
      }
      for (int h = 0; h < harmonics.length; h++) {
        int order = harmonics[h] - 1;
        double factor =
            line.gains()[h]
                * Math.pow(-line.excursionMm() / (2 * step), order)
                / CombinatoricsUtils.factorialDouble(order);
        double weight = Math.pow(Math.sin(angle), order) / (factor * power * size);
        for (int j = 0; j < size; j++) {
          kernels[h][j] += weight * Math.cos(angle * j - order * Math.PI / 2);
        }
      }
    }
  }

  @Override
  public double[] positions() {
    return focus;
  }

  @Override
  public double[] solve(double[][] volts) {
    int size = focus.length;
    double[] image = new double[size];
    for (int h = 0; h < kernels.length; h++) {
      double[] filled = Lines.filled(volts[h]);
      for (int i = 0; i < size; i++) {
        for (int j = 0; j < size; j++) {
          image[i] += kernels[h][Math.floorMod(i - j, size)] * filled[j];
        }
      }
    }
    return image;
  }
}
