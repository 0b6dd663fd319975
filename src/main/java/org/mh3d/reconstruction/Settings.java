package org.mh3d.reconstruction;

import java.util.OptionalDouble;
import java.util.OptionalInt;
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
    OptionalDouble tolerance) {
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
          OptionalDouble.empty());

  public Settings withMesh(double pixelMm, double depthMm) {
    return new Settings(
        OptionalDouble.of(pixelMm),
        OptionalDouble.of(depthMm),
        paddingMm,
        lambda,
        alpha,
        sparsity,
        solver,
        iterations,
        tolerance);
  }

  public Settings withPadding(double mm) {
    return new Settings(
        pixelSizeMm,
        voxelDepthMm,
        OptionalDouble.of(mm),
        lambda,
        alpha,
        sparsity,
        solver,
        iterations,
        tolerance);
  }

  public Settings withLambda(double weight) {
    return withLambda(OptionalDouble.of(weight));
  }

  /** Empty to choose it from the noise. */
  public Settings withLambda(OptionalDouble weight) {
    return new Settings(
        pixelSizeMm,
        voxelDepthMm,
        paddingMm,
        weight,
        alpha,
        sparsity,
        solver,
        iterations,
        tolerance);
  }

  public Settings withAlpha(double weight) {
    return new Settings(
        pixelSizeMm,
        voxelDepthMm,
        paddingMm,
        lambda,
        weight,
        sparsity,
        solver,
        iterations,
        tolerance);
  }

  public Settings withSparsity(double weight) {
    return new Settings(
        pixelSizeMm,
        voxelDepthMm,
        paddingMm,
        lambda,
        alpha,
        OptionalDouble.of(weight),
        solver,
        iterations,
        tolerance);
  }

  public Settings withSolver(SolverKind kind) {
    return new Settings(
        pixelSizeMm, voxelDepthMm, paddingMm, lambda, alpha, sparsity, kind, iterations, tolerance);
  }

  public Settings withStop(int cap, double limit) {
    return new Settings(
        pixelSizeMm,
        voxelDepthMm,
        paddingMm,
        lambda,
        alpha,
        sparsity,
        solver,
        OptionalInt.of(cap),
        OptionalDouble.of(limit));
  }
}
