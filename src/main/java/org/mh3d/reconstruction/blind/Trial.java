package org.mh3d.reconstruction.blind;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.OptionalDouble;
import java.util.Set;
import java.util.function.DoubleFunction;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;
import org.mh3d.base.Planes;
import org.mh3d.base.math.Cholesky;
import org.mh3d.base.math.LevenbergMarquardt;
import org.mh3d.base.math.LevenbergMarquardt.Step;
import org.mh3d.base.math.Matrices;
import org.mh3d.base.math.Significance;
import org.mh3d.solve.Objective;
import org.mh3d.solve.Problem;
import org.mh3d.solve.StopRule;
import org.mh3d.solve.VariableProjection;
import org.mh3d.solve.fast.FastSolver;

/** A guess with the iron that is best for it: the least ½‖Aρ − d‖² + μ·Σρ over ρ ≥ 0. */
final class Trial implements LevenbergMarquardt.Iterate<Trial> {
  private static final StopRule STOP = new StopRule(300, 0.1);

  /** The step of a finite difference. */
  private static final double DIFFERENCE = 0.01;

  /** The longest step of a parameter that the linear model is trusted for. */
  private static final double TRUSTED = 0.4;

  /**
   * What the trials of one run share.
   *
   * @param free the parameters of the shape that are fitted; the gains always are
   * @param pulse is run between long steps, and throws if the work is cancelled
   */
  record Task(RoughModel model, double mu, Set<Integer> free, Runnable pulse) {}

  /**
   * What one parameter does.
   *
   * @param slope of the objective
   * @param projected the change of the signal, less what a change of the iron could give
   */
  private record Column(double slope, Planes projected) {}

  /** A step in all parameters, and what it should gain in units of the dispersion. */
  private record Move(double[] step, double gain) {}

  final Task task;
  final Guess guess;
  final RoughModel.Posed posed;
  final Planes image;

  /** Aρ − d. */
  final Planes residual;

  private final FastSolver solver;
  private final Map<Integer, Column> columns = new HashMap<>();
  private final Map<Integer, Double> overlaps = new HashMap<>();
  private @Nullable VariableProjection iron;
  private double excess = Double.NaN;

  /** Goes on from an earlier solver of the same mesh and μ, if there is one. */
  private Trial(Task task, Guess guess, @Nullable FastSolver earlier) {
    this.task = task;
    this.guess = guess;
    posed = task.model.pose(guess);
    solver = earlier == null ? fresh(posed.problem(), task.mu) : earlier.on(posed.problem());
    image = solver.solve(OptionalDouble.of(0), STOP, (fraction, any) -> task.pulse.run()).image();
    residual = solver.residual().copy();
  }

  static Trial of(Task task, Guess guess) {
    return new Trial(task, guess, null);
  }

  private static FastSolver fresh(Problem problem, double mu) {
    Objective usual = Objective.of(problem, 0, OptionalDouble.empty());
    return FastSolver.ofPoints(usual.withSparsity(OptionalDouble.of(mu / usual.weights().mu(1))));
  }

  /** The same guess, in a model whose norm is taken where this image has its iron. */
  Trial probed() {
    return new Trial(
        new Task(task.model.probedAt(image), task.mu, task.free, task.pulse), guess, solver);
  }

  @Override
  public double objective() {
    return residual.dot(residual) / 2 + task.mu * image.sum();
  }

  /** Aρ. */
  Planes signal() {
    return residual.plus(1, posed.problem().data());
  }

  /** The residual that no change of the iron, where it lies, would mend. */
  Planes unexplained() {
    return remainder(residual, 1e-3);
  }

  private Planes remainder(Planes signal, double share) {
    if (!(image.largestSize() > 0 && signal.largestSize() > 0)) {
      return signal;
    }
    if (iron == null) {
      iron = VariableProjection.ofVoxels(posed.problem(), image.positive(), task.pulse);
    }
    return iron.remainder(signal, share, 0);
  }

  /** The energy of that beyond the noise. */
  double excess() {
    if (Double.isNaN(excess)) {
      excess = Math.max(0, posed.whitened().excess(unexplained()).total());
    }
    return excess;
  }

  double dispersion() {
    return Significance.dispersion(1, excess());
  }

  @Override
  public DoubleFunction<Step<Trial>> steps() {
    return damping -> {
      Move move = step(fitted(), damping);
      return new Step<>(
          Arrays.stream(move.step).map(Math::abs).max().orElseThrow() / TRUSTED,
          move.gain,
          () -> new Trial(task, guess.plus(move.step), solver));
    };
  }

  /** The free parameters of the shape, and the gains; none if there is no iron to tell them by. */
  private List<Integer> fitted() {
    List<Integer> all = new ArrayList<>(task.free);
    IntStream.range(Guess.SHAPES, guess.count()).forEach(all::add);
    return image.largestSize() > 0 ? all : new ArrayList<>();
  }

  /** The Gauss–Newton step. All parameters have the same scale, so all get the same damping. */
  private Move step(List<Integer> free, double damping) {
    int count = free.size();
    double[][] curvature = new double[count][count];
    double[][] damped = new double[count][];
    double largest = free.stream().mapToDouble(p -> overlap(p, p)).max().orElse(0);
    for (int i = 0; i < count; i++) {
      int p = free.get(i);
      Arrays.setAll(curvature[i], j -> overlap(p, free.get(j)));
      damped[i] = curvature[i].clone();
      // A prior of about 1 on each step holds what the data do not see, such as the gains' scale.
      damped[i][i] += damping * largest + dispersion();
    }
    double[] downhill = free.stream().mapToDouble(p -> -column(p).slope).toArray();
    double[] solved = new Cholesky(damped).solve(downhill.clone());
    double[] step = new double[guess.count()];
    for (int i = 0; i < count; i++) {
      int p = free.get(i);
      if (guess.isBound(p, solved[i])) {
        return step(free.stream().filter(other -> other != p).toList(), damping);
      }
      step[p] = solved[i];
    }
    double gain =
        2 * Matrices.dot(solved, downhill, count)
            - Matrices.dot(solved, Matrices.times(curvature, solved), count);
    return new Move(step, gain / dispersion());
  }

  private double overlap(int p, int q) {
    return overlaps.computeIfAbsent(
        Math.max(p, q) * guess.count() + Math.min(p, q),
        key -> column(p).projected.dot(column(q).projected));
  }

  private Column column(int parameter) {
    return columns.computeIfAbsent(
        parameter,
        p -> {
          Planes change = p < Guess.SHAPES ? byShape(p) : byGain(p - Guess.SHAPES, signal());
          // The iron is at its best, so its own change adds nothing to the slope.
          return new Column(change.dot(residual), remainder(change, 0.02));
        });
  }

  private Planes byShape(int parameter) {
    task.pulse.run();
    Guess other = guess.with(parameter, guess.shape()[parameter] + DIFFERENCE);
    Planes moved = task.model.pose(other).problem().model().forward(image);
    return moved.combined(1 / DIFFERENCE, -1 / DIFFERENCE, posed.problem().model().forward(image));
  }

  /** A larger gain also raises the norm by which the whole model is divided. */
  private Planes byGain(int parameter, Planes signal) {
    int channel = parameter / 2;
    boolean turned = parameter % 2 == 1;
    double share = turned ? 0 : task.model.share(posed, channel);
    return task.model.channel(posed, signal, channel, turned).plus(-share, signal);
  }
}
