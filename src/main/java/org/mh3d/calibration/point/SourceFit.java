package org.mh3d.calibration.point;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.function.DoubleFunction;
import org.mh3d.base.Progress;
import org.mh3d.base.math.LevenbergMarquardt;
import org.mh3d.base.math.Significance;
import org.mh3d.calibration.point.PointModel.Match;

/**
 * Fits a sample's place and tracer by variable projection: the gains are solved inside. It is the
 * reconstruction's loop and rule, with one source for the image.
 */
public final class SourceFit {
  /**
   * A source and its fit, relative to the data's size.
   *
   * @param beyondNoise the part of the misfit that noise does not account for
   * @param dispersion the square misfit that a needless parameter takes off, on average
   */
  public record Fitted(Source source, double misfit, double beyondNoise, double dispersion) {
    boolean isDownToNoise() {
      return beyondNoise <= GOOD_ENOUGH;
    }

    /** Whether the data demand what it has beyond a simpler one. */
    boolean improvesOn(Fitted simpler) {
      return simpler.misfit * simpler.misfit - misfit * misfit
          > Significance.threshold(1) * dispersion;
    }
  }

  /**
   * Below this, what is left beyond noise is the gridding's error and no property of the tracer.
   */
  static final double GOOD_ENOUGH = 0.002;

  private static final double DIFFERENCE_STEP = 2e-3;
  private static final int MOST_STEPS = 25;

  private SourceFit() {}

  /** A source as it is, with its residuals written. */
  static Fitted of(PointModel model, Source source, double[] residuals) {
    List<Match> matches = model.match(source, residuals);
    double data =
        Math.max(Double.MIN_NORMAL, matches.stream().mapToDouble(Match::dataEnergy).sum());
    double penalty = model.penalty(matches, residuals);
    double left = penalty + matches.stream().mapToDouble(Match::residualEnergy).sum();
    double excess = Math.max(0, left - matches.stream().mapToDouble(Match::noiseEnergy).sum());
    double noise = Arrays.stream(model.smoothVariances(matches)).max().orElseThrow();
    return new Fitted(
        source,
        Math.sqrt(left / data),
        Math.sqrt(excess / data),
        Significance.dispersion(noise, excess) / data);
  }

  static Fitted run(PointModel model, Parameters start, Progress progress) {
    return LevenbergMarquardt.minimise(
            new Trial(model, start, progress), start.count() > 0 ? MOST_STEPS : 0)
        .fitted;
  }

  /** The start of some parameters. */
  private static final class Trial implements LevenbergMarquardt.Iterate<Trial> {
    private final PointModel model;
    private final Parameters parameters;
    private final Progress progress;
    private final double[] residuals;
    private final Fitted fitted;

    Trial(PointModel model, Parameters parameters, Progress progress) {
      this.model = model;
      this.parameters = parameters;
      this.progress = progress;
      residuals = new double[model.residualCount()];
      fitted = of(model, parameters.start(), residuals);
    }

    @Override
    public double objective() {
      return fitted.misfit;
    }

    @Override
    public DoubleFunction<LevenbergMarquardt.Step<Trial>> steps() {
      progress.report("Fitting the calibration", Math.max(0, 1 - fitted.misfit));
      Span slopes = slopes(model, parameters, residuals);
      double[] dots = slopes.dots(residuals);
      // A calibration serves many scans, so it goes on to a third of a standard error.
      double chance =
          Span.dot(residuals, residuals) / Math.pow(fitted.misfit, 2) * fitted.dispersion / 9;
      return damping -> {
        double[] changes = slopes.weights(dots, damping);
        return new LevenbergMarquardt.Step<>(
            Arrays.stream(changes).map(Math::abs).max().orElseThrow(),
            Span.dot(changes, dots) / chance,
            () -> new Trial(model, parameters.from(parameters.at(changes)), progress));
      };
    }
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
