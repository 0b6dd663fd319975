package org.mh3d.calibration.point;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import org.mh3d.base.Progress;
import org.mh3d.calibration.point.PointModel.Match;

/**
 * Levenberg–Marquardt on a point source's place and tracer; the gains are solved inside. It stops
 * by what a step can gain beside the noise, which a library's relative tolerances cannot say.
 */
public final class SourceFit {
  /**
   * A source and its fit, relative to the data's size.
   *
   * @param beyondNoise the part of the misfit that noise does not account for
   * @param chance the square misfit that a needless parameter takes off, on average
   */
  public record Fitted(Source source, double misfit, double beyondNoise, double chance) {
    /**
     * Whether it lowers another's square misfit by a share of what can be lowered, and not by
     * chance.
     */
    boolean improvesOn(Fitted other, double share, double chances) {
      return other.misfit * other.misfit - misfit * misfit
          > Math.max(share * other.beyondNoise * other.beyondNoise, chances * chance);
    }
  }

  private static final double DIFFERENCE_STEP = 2e-3;
  private static final double LEAST_GAIN_A_STEP = 0.01;
  private static final int MOST_STEPS = 25;
  private static final int MOST_TRIES = 8;

  /** No parameter changes by more in one step. */
  private static final double LONGEST_STEP = 1;

  private static final double LEAST_DAMPING = 1e-7;

  private SourceFit() {}

  /** A source as it is, with its residuals written. */
  static Fitted of(PointModel model, Source source, double[] residuals) {
    List<Match> matches = model.match(source, residuals);
    double data =
        Math.max(Double.MIN_NORMAL, matches.stream().mapToDouble(Match::dataEnergy).sum());
    double penalty = model.penalty(matches, residuals);
    double left = penalty + matches.stream().mapToDouble(Match::residualEnergy).sum();
    double noise = matches.stream().mapToDouble(Match::noiseEnergy).sum();
    return new Fitted(
        source,
        Math.sqrt(left / data),
        Math.sqrt(Math.max(0, left - noise) / data),
        Arrays.stream(model.smoothVariances(matches)).reduce(left / residuals.length, Math::max)
            / data);
  }

  static Fitted run(PointModel model, Parameters start, Progress progress) {
    double[] residuals = new double[model.residualCount()];
    Fitted best = of(model, start.start(), residuals);
    double damping = LEAST_DAMPING;
    for (int step = 0; step < MOST_STEPS && start.count() > 0 && best.misfit > 0; step++) {
      progress.report("Fitting the calibration", Math.max(0, 1 - best.misfit));
      Parameters here = start.from(best.source);
      Span slopes = slopes(model, here, residuals);
      double[] dots = slopes.dots(residuals);
      double squares = Span.dot(residuals, residuals);
      Fitted before = best;
      for (int tries = 0; tries < MOST_TRIES && best.equals(before); tries++) {
        double[] changes = slopes.weights(dots, damping);
        while (Arrays.stream(changes).anyMatch(change -> Math.abs(change) > LONGEST_STEP)) {
          damping *= 2;
          changes = slopes.weights(dots, damping);
        }
        double[] left = new double[residuals.length];
        Fitted trial = of(model, here.at(changes), left);
        if (trial.misfit < best.misfit) {
          best = trial;
          residuals = left;
        }
        damping = Math.max(LEAST_DAMPING, damping * (best.equals(before) ? 10 : 0.1));
        double hoped = Span.dot(changes, dots) / squares * before.misfit * before.misfit;
        if (!(hoped
            > Math.max(LEAST_GAIN_A_STEP * Math.pow(before.beyondNoise, 2), before.chance))) {
          return best;
        }
      }
      if (best.equals(before)) {
        break;
      }
    }
    return best;
  }

  /** How each parameter lowers the residuals, which are those of the parameters' start. */
  static Span slopes(PointModel model, Parameters parameters, double[] residuals) {
    List<double[]> slopes = new ArrayList<>();
    for (int p = 0; p < parameters.count(); p++) {
      double[] moved = new double[parameters.count()];
      moved[p] = DIFFERENCE_STEP;
      double[] slope = new double[residuals.length];
      model.penalty(model.match(parameters.at(moved), slope), slope);
      for (int i = 0; i < slope.length; i++) {
        slope[i] = (residuals[i] - slope[i]) / DIFFERENCE_STEP;
      }
      slopes.add(slope);
    }
    return new Span(slopes);
  }
}
