package org.mh3d.reconstruction.band;

import java.util.Arrays;
import java.util.function.DoubleUnaryOperator;
import java.util.stream.DoubleStream;
import org.mh3d.base.GridAxis;
import org.mh3d.base.math.Cholesky;

/**
 * Along one axis, the frequencies k_j whose cosines and sines add up to any smooth kernel over the
 * distances that occur. They crowd towards zero, where a kernel's long tails need them.
 */
public final class BandAxis {

  /** How far a kernel's fine detail reaches, in ℓ, beyond the drive's excursion. */
  private static final double DETAIL_REACH = 2;

  /** A kernel's detail at frequency k has died away at this many times 1/k. */
  private static final double TAIL_REACH = 10;

  /** The step, in ℓ, at which a kernel is sampled for the fit. */
  private static final double NODE_STEP = 0.6;

  private static final double RIDGE = 1e-9;

  private final double centreMm;
  private final double reachMm;
  private final double lengthMm;
  private final double[] frequencies;

  /** Where the kernel does not vary, each position is an image of its own, such as one angle's. */
  private final int images;

  /**
   * Plans the band between two sets of ascending positions.
   *
   * @param lengthMm ℓ, the scale of the kernel's finest detail; infinite if it does not vary
   * @param excursionMm how far from zero that detail lies
   * @param cutoff the highest frequency, in 1/ℓ
   */
  BandAxis(GridAxis mesh, double[] outputsMm, double lengthMm, double excursionMm, double cutoff) {
    centreMm = mesh.centreMm();
    images = Double.isInfinite(lengthMm) ? mesh.size() : 1;
    this.lengthMm = lengthMm;
    double reach =
        Math.max(mesh.lastMm() - outputsMm[0], outputsMm[outputsMm.length - 1] - mesh.firstMm());
    reachMm = reach / lengthMm < 1e-6 ? 0 : Math.max(reach, 4 * lengthMm);
    double distance = reachMm / lengthMm;
    DoubleStream.Builder found = DoubleStream.builder();
    double k = 0;
    for (double share = 0.5; k < cutoff && reachMm > 0; share = 1) {
      double step = 0;
      for (int pass = 0; pass < 2; pass++) {
        step =
            share
                * 2
                * Math.PI
                / (distance
                    + DETAIL_REACH
                    + excursionMm / lengthMm
                    + 1 / Math.hypot((k + step / 2) / TAIL_REACH, 0.5 / distance));
      }
      k += step;
      found.add(k / lengthMm);
    }
    frequencies = found.build().toArray();
  }

  /** The number of cosines; as many sines follow them. */
  int half() {
    return frequencies.length;
  }

  /** With no frequencies, one for each image. */
  public int size() {
    return Math.max(images, 2 * half());
  }

  /** The highest frequency, in radians. */
  public double highestPerMm() {
    return half() == 0 ? 0 : frequencies[half() - 1];
  }

  /** The largest distance that occurs. */
  public double reachMm() {
    return reachMm;
  }

  /** The offsets from zero up at which to sample a kernel. */
  public double[] nodesMm() {
    int steps = (int) Math.ceil(reachMm / (NODE_STEP * lengthMm));
    return steps == 0 ? new double[1] : new GridAxis(0, reachMm / steps, steps + 1).positions();
  }

  /**
   * From the weights of a kernel to the size of its Fourier transform, if it is cut off at some
   * distance: {@code [wanted frequency][weight]}.
   */
  public double[][] transform(double[] perMm, double cutMm, boolean odd) {
    double[][] transform = new double[perMm.length][half()];
    for (int q = 0; q < perMm.length; q++) {
      for (int j = 0; j < half(); j++) {
        double apart = (perMm[q] - frequencies[j]) * cutMm;
        double together = (perMm[q] + frequencies[j]) * cutMm;
        transform[q][j] =
            cutMm
                * ((apart == 0 ? 1 : Math.sin(apart) / apart)
                    + (odd ? -1 : 1) * Math.sin(together) / together);
      }
    }
    return transform;
  }

  /** {@code [position][cosines, then sines]}. */
  double[][] waves(double[] positionsMm) {
    return waves(positionsMm, perMm -> 1);
  }

  /** The same with a height for each frequency. */
  public double[][] waves(double[] positionsMm, DoubleUnaryOperator height) {
    double[] heights = Arrays.stream(frequencies).map(height).toArray();
    double[][] waves = new double[positionsMm.length][size()];
    for (int i = 0; i < waves.length; i++) {
      waves[i][images > 1 ? (int) positionsMm[i] : 0] = 1;
      for (int j = 0; j < half(); j++) {
        double angle = frequencies[j] * (positionsMm[i] - centreMm);
        waves[i][j] = heights[j] * Math.cos(angle);
        waves[i][half() + j] = heights[j] * Math.sin(angle);
      }
    }
    return waves;
  }

  /** The {@link #waves} of some iron. */
  double[] waves(Spread iron) {
    double[] waves =
        waves(
            new double[] {iron.centreMm()},
            perMm ->
                iron.reachMm() > 0
                    ? Math.sin(perMm * iron.reachMm()) / (perMm * iron.reachMm())
                    : 1)[0];
    for (int n = 0; n < iron.derivative(); n++) {
      waves = shifted(frequencies, true, waves);
    }
    return waves;
  }

  /**
   * From an even or odd kernel at some offsets to the weights of its cosines or sines, by least
   * squares: {@code [frequency][offset]}. Frequencies that the offsets cannot carry get none.
   */
  public double[][] fit(double[] offsetsMm, boolean odd) {
    if (half() == 0) {
      double[][] atZero = new double[1][offsetsMm.length];
      atZero[0][0] = odd ? 0 : 1;
      return atZero;
    }
    double[][] waves = new double[offsetsMm.length][half()];
    double nyquist = offsetsMm.length > 1 ? Math.PI / offsetsMm[1] : 0;
    for (int i = 0; i < waves.length; i++) {
      for (int j = 0; j < half() && frequencies[j] < nyquist; j++) {
        waves[i][j] =
            odd ? Math.sin(frequencies[j] * offsetsMm[i]) : Math.cos(frequencies[j] * offsetsMm[i]);
      }
    }
    Cholesky normal = Cholesky.ofGram(waves, RIDGE);
    double[][] fit = new double[half()][waves.length];
    for (int i = 0; i < waves.length; i++) {
      double[] column = normal.solve(waves[i]);
      for (int j = 0; j < column.length; j++) {
        fit[j][i] = column[j];
      }
    }
    return fit;
  }

  /**
   * The heights of the cosines and sines that a source gives through a kernel with these weights,
   * as in cos k(s − r) = cos ks·cos kr + sin ks·sin kr.
   *
   * @param waves the {@link #waves} at the source
   */
  double[] shifted(double[] weights, boolean odd, double[] waves) {
    if (half() == 0) {
      return weights.clone();
    }
    double[] heights = new double[size()];
    for (int j = 0; j < half(); j++) {
      heights[j] = weights[j] * (odd ? -waves[half() + j] : waves[j]);
      heights[half() + j] = weights[j] * (odd ? waves[j] : waves[half() + j]);
    }
    return heights;
  }
}
