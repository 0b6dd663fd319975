package org.mh3d.reconstruction.mhad;

import java.util.Arrays;
import java.util.BitSet;
import org.mh3d.base.GridAxis;
import org.mh3d.base.Memory;
import org.mh3d.base.Numbers;

/**
 * Inverts the exact relation of {@link Line} on a fine mesh that spans the drive's reach, with a
 * penalty on the curvature and on the two end values.
 */
final class ExactSolver implements LineSolver {
  private static final double STEPS_PER_SCALE = 4;
  private static final int NODES_PER_STEP = 16;
  private static final double[] CURVATURE = {1, -2, 1};

  /** The weight of an end value, against the curvature over one length scale. */
  private static final double PIN = 1;

  private final GridAxis mesh;
  private final double meanGain;
  private final double smoothness;
  private final double pin;
  private final int width;
  private final int[] starts;

  /** {@code [harmonic][focus position][mesh point − start]}. */
  private final double[][][] rows;

  private BitSet missing = new BitSet();
  private BandMatrix normal;

  ExactSolver(Line line, double lambda) {
    double[] focus = line.focusMm();
    double reach = Math.abs(line.excursionMm());
    double span = focus[focus.length - 1] - focus[0] + 2 * reach;
    double steps = Math.ceil(span / Math.min(line.scaleMm() / STEPS_PER_SCALE, reach / 2));
    double band = 2 * reach / span * steps + 3;
    Memory.require(
        8 * band * (steps + (double) focus.length * line.harmonics().length),
        "A line of " + Numbers.brief(steps) + " points",
        "Check the gradient, the drive's amplitude and the core diameter");
    mesh = new GridAxis(focus[0] - reach, span / steps, (int) steps + 1);
    width = Math.min(mesh.size(), (int) band);
    meanGain = Arrays.stream(line.gains()).average().orElseThrow();
    double meshPerScale = line.scaleMm() / mesh.stepMm();
    double weight = lambda * focus.length * line.scaleMm() / span;
    smoothness = weight * Math.pow(meshPerScale, 3);
    pin = weight * PIN;
    starts = new int[focus.length];
    Arrays.setAll(
        starts,
        j -> Math.min(mesh.size() - width, (int) Math.max(0, mesh.indexOf(focus[j] - reach))));
    rows = new double[line.harmonics().length][focus.length][];
    for (int h = 0; h < rows.length; h++) {
      for (int j = 0; j < focus.length; j++) {
        rows[h][j] = row(line, h, j);
      }
    }
    normal = factorised();
  }

  @Override
  public double[] positions() {
    return mesh.positions();
  }

  @Override
  public double[] solve(double[][] volts) {
    double[] image = new double[mesh.size()];
    BitSet gaps = new BitSet();
    for (int h = 0; h < rows.length; h++) {
      for (int j = 0; j < starts.length; j++) {
        if (Double.isNaN(volts[h][j])) {
          gaps.set(h * starts.length + j);
          continue;
        }
        for (int i = 0; i < width; i++) {
          image[starts[j] + i] += rows[h][j][i] * volts[h][j] / meanGain;
        }
      }
    }
    if (!gaps.equals(missing)) {
      missing = gaps;
      normal = factorised();
    }
    normal.solve(image);
    return image;
  }

  private double[] row(Line line, int h, int j) {
    double[] row = new double[width];
    int nodes = NODES_PER_STEP * width;
    for (int node = 0; node < nodes; node++) {
      double theta = Math.PI * (node + 0.5) / nodes;
      double weight =
          2
              * line.gains()[h]
              / meanGain
              / nodes
              * Math.sin(theta)
              * Math.sin(line.harmonics()[h] * theta);
      double place =
          mesh.indexOf(line.focusMm()[j] - line.excursionMm() * Math.cos(theta)) - starts[j];
      int left = Math.min(width - 2, (int) place);
      row[left] += weight * (left + 1 - place);
      row[left + 1] += weight * (place - left);
    }
    return row;
  }

  private BandMatrix factorised() {
    BandMatrix matrix = new BandMatrix(mesh.size(), width);
    for (int h = 0; h < rows.length; h++) {
      for (int j = 0; j < starts.length; j++) {
        matrix.addSquare(starts[j], rows[h][j], missing.get(h * starts.length + j) ? 0 : 1);
      }
    }
    for (int i = 0; i + CURVATURE.length <= mesh.size(); i++) {
      matrix.addSquare(i, CURVATURE, smoothness);
    }
    matrix.addSquare(0, new double[] {1}, pin);
    matrix.addSquare(mesh.size() - 1, new double[] {1}, pin);
    matrix.factorise();
    return matrix;
  }
}
