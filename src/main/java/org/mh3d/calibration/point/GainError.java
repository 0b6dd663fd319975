package org.mh3d.calibration.point;

import java.util.ArrayList;
import java.util.List;
import org.mh3d.base.Axis;
import org.mh3d.base.Vec3;
import org.mh3d.calibration.point.PointModel.Match;

/**
 * How far a fit's errors move the amounts that it will give.
 *
 * <p>The gains' own errors would overstate it, since a gain trades against the tracer's lag with no
 * change in the signal. So this takes the amount that the fitted signal would give to the true one,
 * with the source's place and widths free as they are in an image. That is linear in the signal's
 * error, which is the part of noise and misfit that the parameters and gains can follow.
 */
final class GainError {
  /** The step of the differences in place, in ℓ. */
  private static final double STEP = 0.3;

  /**
   * A misfit is as smooth as the PSFs, so it holds about one free number for each of their lobes.
   */
  private static final double LOBES_A_CHANNEL = 8;

  private GainError() {}

  /** The relative standard error, given the axes along which the scan resolves a source. */
  static double of(PointModel model, Parameters fitted, List<Axis> resolved) {
    double[] residuals = new double[model.residualCount()];
    List<Match> matches = model.match(fitted.start(), residuals);
    model.penalty(matches, residuals);
    double[] signal = model.signal(fitted.start(), matches);
    Span slopes = SourceFit.slopes(model, fitted, residuals);
    double[] amount = amountWeights(model, fitted, resolved, matches, signal);
    double[] followed = slopes.sumWith(slopes.dots(amount));
    double[] noise = model.smoothVariances(matches);
    double excess = matches.stream().mapToDouble(m -> m.residualEnergy() - m.noiseEnergy()).sum();
    double misfit = Math.max(0, excess) / (LOBES_A_CHANNEL * matches.size());
    double variance = 0;
    for (int c = 0, size = model.valuesPerChannel(); c < noise.length; c++) {
      double energy = Double.MIN_NORMAL;
      double inLine = 0;
      double crossed = 0;
      double byParameters = 0;
      for (int i = c * size; i < (c + 1) * size; i += 2) {
        energy += signal[i] * signal[i] + signal[i + 1] * signal[i + 1];
        inLine += signal[i] * amount[i] + signal[i + 1] * amount[i + 1];
        crossed += signal[i] * amount[i + 1] - signal[i + 1] * amount[i];
        byParameters += followed[i] * followed[i] + followed[i + 1] * followed[i + 1];
      }
      variance +=
          (noise[c] + misfit) * (byParameters + (inLine * inLine + crossed * crossed) / energy);
    }
    return Math.sqrt(variance);
  }

  /** The weights whose product with a signal is its amount, where the fitted one has 1. */
  private static double[] amountWeights(
      PointModel model,
      Parameters fitted,
      List<Axis> resolved,
      List<Match> gains,
      double[] signal) {
    Source source = fitted.start();
    List<double[]> shapes = new ArrayList<>(List.of(signal));
    for (Axis along : resolved) {
      for (double step : new double[] {-STEP, STEP}) {
        double mm = step * source.tracer().lengthMm(fitted.scanner(), along);
        Vec3 moved = source.positionMm().plus(Vec3.of(axis -> axis == along ? mm : 0));
        double[] change = model.signal(source.at(moved), gains);
        for (int i = 0; i < change.length; i++) {
          change[i] -= signal[i];
        }
        shapes.add(change);
      }
    }
    double[] first = new double[shapes.size()];
    first[0] = 1;
    return new Span(shapes).sumWith(first);
  }
}
