package org.mh3d.calibration.point;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import org.apache.commons.math3.exception.ConvergenceException;
import org.apache.commons.math3.fitting.leastsquares.LeastSquaresBuilder;
import org.apache.commons.math3.fitting.leastsquares.LeastSquaresProblem;
import org.apache.commons.math3.fitting.leastsquares.LevenbergMarquardtOptimizer;
import org.apache.commons.math3.fitting.leastsquares.ValueAndJacobianFunction;
import org.apache.commons.math3.linear.Array2DRowRealMatrix;
import org.apache.commons.math3.linear.ArrayRealVector;
import org.apache.commons.math3.linear.RealMatrix;
import org.apache.commons.math3.linear.RealVector;
import org.apache.commons.math3.util.Pair;
import org.mh3d.base.Axis;
import org.mh3d.base.Progress;
import org.mh3d.base.Vec3;
import org.mh3d.calibration.point.PointModel.Source;
import org.mh3d.physics.Tracer;
import org.mh3d.scan.Scanner;

/** Nonlinear least squares on a point source's place and tracer; the gains are solved inside. */
public final class SourceFit {
  /** A source and its relative misfit. */
  public record Fitted(Source source, double misfit) {}

  private static final double DIFFERENCE_STEP = 2e-3;
  private static final double LEAST_GAIN_A_STEP = 5e-3;
  private static final int MOST_STEPS = 25;

  /** Beyond any iron-oxide tracer; the limits only keep a wild step affordable. */
  private static final double SMALLEST_NM = 4;

  private static final double LARGEST_NM = 60;
  private static final double SLOWEST_US = 1000;

  private final PointModel model;
  private final Source start;
  private final List<Axis> free;
  private final Vec3 unitMm;
  private final boolean tracerFree;
  private final Progress progress;

  /**
   * Plans a fit from a start, whose number of cores, and whether it relaxes, are kept.
   *
   * @param free the axes along which the source may move
   */
  SourceFit(
      PointModel model,
      Scanner scanner,
      Source start,
      List<Axis> free,
      boolean tracerFree,
      Progress progress) {
    this.model = model;
    this.start = start;
    this.free = free;
    this.tracerFree = tracerFree;
    this.progress = progress;
    unitMm = Vec3.of(axis -> start.tracer().lengthMm(scanner, axis));
  }

  Fitted run() {
    int cores = start.tracer().cores().size();
    int count =
        free.size()
            + (tracerFree ? 2 * cores - 1 + (start.tracer().relaxationUs() > 0 ? 1 : 0) : 0);
    double scale =
        Math.sqrt(
            model.match(start, null).stream().mapToDouble(PointModel.Match::dataEnergy).sum());
    Residuals residuals = new Residuals(scale);
    residuals.computeValue(new double[count]);
    if (count > 0 && scale > 0 && model.residualCount() > count) {
      LeastSquaresProblem problem =
          new LeastSquaresBuilder()
              .model(residuals)
              .start(new double[count])
              .target(new double[model.residualCount()])
              .lazyEvaluation(true)
              .maxIterations(Integer.MAX_VALUE)
              .maxEvaluations(Integer.MAX_VALUE)
              .checker((step, before, now) -> step >= MOST_STEPS)
              .build();
      try {
        new LevenbergMarquardtOptimizer()
            .withInitialStepBoundFactor(0.1)
            .withCostRelativeTolerance(LEAST_GAIN_A_STEP)
            .withParameterRelativeTolerance(1e-4)
            .optimize(problem);
      } catch (ConvergenceException stalled) {
        return residuals.best;
      }
    }
    return residuals.best;
  }

  /**
   * Parameters are changes from the start: lengths in ℓ, and logarithms of what must be positive.
   */
  private Source sourceAt(double[] changes) {
    Vec3 position =
        Vec3.of(
            axis ->
                start.positionMm().get(axis)
                    + (free.contains(axis) ? changes[free.indexOf(axis)] * unitMm.get(axis) : 0));
    if (!tracerFree) {
      return new Source(start.tracer(), position);
    }
    int next = free.size();
    List<Tracer.Core> cores = new ArrayList<>();
    for (Tracer.Core core : start.tracer().cores()) {
      double diameter =
          Math.max(
              SMALLEST_NM, Math.min(LARGEST_NM, core.diameterNm() * Math.exp(changes[next++] / 3)));
      cores.add(
          new Tracer.Core(
              diameter,
              core.share() * (cores.isEmpty() ? 1 : Math.exp(Math.min(10, changes[next++])))));
    }
    double total = cores.stream().mapToDouble(Tracer.Core::share).sum();
    double relaxation =
        next < changes.length
            ? Math.min(
                SLOWEST_US, start.tracer().relaxationUs() * Math.exp(Math.max(-10, changes[next])))
            : 0;
    return new Source(
        new Tracer(
            cores.stream()
                .map(core -> new Tracer.Core(core.diameterNm(), core.share() / total))
                .toList(),
            relaxation),
        position);
  }

  private final class Residuals implements ValueAndJacobianFunction {
    private final double scale;
    private Fitted best = new Fitted(start, Double.POSITIVE_INFINITY);
    private double[] lastChanges = {Double.NaN};
    private double[] lastValues = {};

    Residuals(double scale) {
      this.scale = scale;
    }

    private double[] values(double[] changes) {
      if (!Arrays.equals(changes, lastChanges)) {
        progress.report("Fitting the calibration", Math.max(0, 1 - best.misfit));
        Source source = sourceAt(changes);
        lastChanges = changes.clone();
        lastValues = new double[model.residualCount()];
        double misfit = model.cost(source, lastValues);
        for (int i = 0; i < lastValues.length; i++) {
          lastValues[i] /= scale;
        }
        best = misfit < best.misfit ? new Fitted(source, misfit) : best;
      }
      return lastValues;
    }

    @Override
    public RealVector computeValue(double[] changes) {
      return new ArrayRealVector(values(changes), false);
    }

    @Override
    public RealMatrix computeJacobian(double[] changes) {
      double[] here = values(changes);
      double[][] slopes = new double[here.length][changes.length];
      for (int p = 0; p < changes.length; p++) {
        double[] moved = changes.clone();
        moved[p] += DIFFERENCE_STEP;
        double[] there = values(moved);
        for (int i = 0; i < here.length; i++) {
          slopes[i][p] = (there[i] - here[i]) / DIFFERENCE_STEP;
        }
      }
      lastChanges = changes.clone();
      lastValues = here;
      return new Array2DRowRealMatrix(slopes, false);
    }

    @Override
    public Pair<RealVector, RealMatrix> value(RealVector changes) {
      return new Pair<>(computeValue(changes.toArray()), computeJacobian(changes.toArray()));
    }
  }
}
