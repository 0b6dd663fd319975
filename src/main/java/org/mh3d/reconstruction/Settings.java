package org.mh3d.reconstruction;

import java.util.OptionalDouble;
import java.util.OptionalInt;
import java.util.function.Consumer;
import org.mh3d.solve.SolverKind;

/**
 * How to deconvolve. What is empty is derived from the scan and the calibration.
 *
 * @param pixelSizeMm the mesh step within a slab
 * @param voxelDepthMm the mesh step across the slabs
 * @param lambda the smoothness weight, relative to ‖A‖²
 * @param alpha the boundary weight, relative to lambda
 * @param sparsity the L1 weight, in standard deviations of the noise; 0 is the paper's problem
 * @param iterations the cap
 * @param tolerance the stop rule's limit; 0 runs to the cap
 * @param adapt whether the clock, the drive and the tracer's state are fitted to the scan
 */
public record Settings(
    OptionalDouble pixelSizeMm,
    OptionalDouble voxelDepthMm,
    OptionalDouble paddingMm,
    OptionalDouble lambda,
    double alpha,
    OptionalDouble sparsity,
    SolverKind solver,
    OptionalInt iterations,
    OptionalDouble tolerance,
    boolean adapt) {
  public static final Settings DEFAULT =
      new Settings(
          OptionalDouble.empty(),
          OptionalDouble.empty(),
          OptionalDouble.empty(),
          OptionalDouble.empty(),
          4,
          OptionalDouble.empty(),
          SolverKind.FAST,
          OptionalInt.empty(),
          OptionalDouble.empty(),
          true);

  /** Settings that adapt to the scan. */
  public Settings(
      OptionalDouble pixelSizeMm,
      OptionalDouble voxelDepthMm,
      OptionalDouble paddingMm,
      OptionalDouble lambda,
      double alpha,
      OptionalDouble sparsity,
      SolverKind solver,
      OptionalInt iterations,
      OptionalDouble tolerance) {
    this(
        pixelSizeMm,
        voxelDepthMm,
        paddingMm,
        lambda,
        alpha,
        sparsity,
        solver,
        iterations,
        tolerance,
        true);
  }

  public Settings withMesh(double pixelMm, double depthMm) {
    return with(
        draft -> {
          draft.pixelSizeMm = OptionalDouble.of(pixelMm);
          draft.voxelDepthMm = OptionalDouble.of(depthMm);
        });
  }

  public Settings withPadding(double mm) {
    return with(draft -> draft.paddingMm = OptionalDouble.of(mm));
  }

  public Settings withLambda(double weight) {
    return withLambda(OptionalDouble.of(weight));
  }

  /** Empty to choose it from the noise. */
  public Settings withLambda(OptionalDouble weight) {
    return with(draft -> draft.lambda = weight);
  }

  public Settings withAlpha(double weight) {
    return with(draft -> draft.alpha = weight);
  }

  public Settings withSparsity(double weight) {
    return with(draft -> draft.sparsity = OptionalDouble.of(weight));
  }

  public Settings withSolver(SolverKind kind) {
    return with(draft -> draft.solver = kind);
  }

  public Settings withStop(int cap, double limit) {
    return with(
        draft -> {
          draft.iterations = OptionalInt.of(cap);
          draft.tolerance = OptionalDouble.of(limit);
        });
  }

  public Settings withAdapt(boolean fitted) {
    return with(draft -> draft.adapt = fitted);
  }

  private Settings with(Consumer<Draft> change) {
    Draft draft = new Draft();
    change.accept(draft);
    return draft.settings();
  }

  /** A copy that can be changed. */
  private final class Draft {
    OptionalDouble pixelSizeMm = pixelSizeMm();
    OptionalDouble voxelDepthMm = voxelDepthMm();
    OptionalDouble paddingMm = paddingMm();
    OptionalDouble lambda = lambda();
    double alpha = alpha();
    OptionalDouble sparsity = sparsity();
    SolverKind solver = solver();
    OptionalInt iterations = iterations();
    OptionalDouble tolerance = tolerance();
    boolean adapt = adapt();

    Settings settings() {
      return new Settings(
          pixelSizeMm,
          voxelDepthMm,
          paddingMm,
          lambda,
          alpha,
          sparsity,
          solver,
          iterations,
          tolerance,
          adapt);
    }
  }
}
