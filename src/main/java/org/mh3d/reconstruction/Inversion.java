package org.mh3d.reconstruction;

import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.OptionalDouble;
import org.jspecify.annotations.Nullable;
import org.mh3d.base.Numbers;
import org.mh3d.base.Planes;
import org.mh3d.base.Progress;
import org.mh3d.base.Volume;
import org.mh3d.operator.LinearOperator;
import org.mh3d.solve.Problem;
import org.mh3d.solve.Solution;
import org.mh3d.solve.Solver;
import org.mh3d.solve.SolverKind;
import org.mh3d.solve.StopReason;
import org.mh3d.solve.StopRule;

/** One model and its data on a mesh, solved for any λ. Each solution starts from the last. */
public final class Inversion {
  private static final double TOLERANCE = 0.05;
  private static final int FAST_CAP = 1000;
  private static final int PAPER_CAP = 500;

  /** More iron than this in the padding is worth a warning. */
  private static final double MUCH_PADDING = 0.1;

  private final Mesh mesh;
  private final Settings first;
  private final Solver solver;
  private @Nullable Outcome last;

  /**
   * A solution on the mesh.
   *
   * @param asked the settings as given
   * @param resolved the same with every default filled in
   */
  public record Outcome(
      Solution solution,
      Volume iron,
      Settings asked,
      Settings resolved,
      double shareInPadding,
      List<String> warnings) {}

  /** Prepares to invert data ≈ model·ρ, whose noise is white with the given standard deviation. */
  public Inversion(LinearOperator model, Planes data, double noise, Mesh mesh, Settings settings) {
    this.mesh = mesh;
    first = settings;
    solver =
        new Solver(
            new Problem(model, data, noise, mesh.grid().stepsMm(), mesh.lengthsMm()),
            settings.alpha(),
            settings.sparsity());
  }

  /** Whether settings differ from the first in λ alone. */
  public boolean serves(Settings settings) {
    return settings.withLambda(0).equals(first.withLambda(0));
  }

  public Outcome solve(OptionalDouble lambda, Progress progress) {
    Settings asked = first.withLambda(lambda);
    Outcome before = last;
    if (before != null && before.asked.equals(asked)) {
      return outcome(before.solution, asked);
    }
    Solution solution =
        solver.solve(
            first.solver(),
            lambda,
            stopRule(),
            Optional.ofNullable(before).map(outcome -> outcome.solution.image()),
            (fraction, image) -> {
              progress.report("Deconvolving", fraction);
              progress.preview(() -> mesh.crop(image.get()));
            });
    Outcome outcome = outcome(solution, asked);
    last = outcome;
    return outcome;
  }

  private StopRule stopRule() {
    return new StopRule(
        first.iterations().orElse(first.solver() == SolverKind.APGD ? PAPER_CAP : FAST_CAP),
        first.tolerance().orElse(TOLERANCE));
  }

  private Outcome outcome(Solution solution, Settings asked) {
    Volume iron = mesh.crop(solution.image());
    double total = solution.image().sum();
    double share = total > 0 ? Math.max(0, 1 - iron.values().sum() / total) : 0;
    List<String> warnings = new ArrayList<>();
    if (solution.stopReason() == StopReason.NO_SIGNAL) {
      warnings.add("No signal rises above the noise, so the image is empty.");
    }
    if (solution.stopReason() == StopReason.ITERATION_CAP
        && first.iterations().isEmpty()
        && first.solver() == SolverKind.FAST
        && stopRule().tolerance() > 0) {
      warnings.add(
          "The solver reached its cap of "
              + FAST_CAP
              + " iterations while amounts were still changing; raise iterations.");
    }
    if (share > MUCH_PADDING) {
      warnings.add(
          Numbers.percent(share)
              + " of the iron lies in the padding, outside the scanned field of view, and is not in the image. Amounts near that edge are less certain; scan a larger field of view.");
    }
    Settings resolved =
        asked
            .withMesh(mesh.pixelSizeMm(), mesh.voxelDepthMm())
            .withPadding(mesh.paddingMm())
            .withLambda(solution.lambda())
            .withSparsity(solution.sparsity())
            .withStop(stopRule().cap(), stopRule().tolerance());
    return new Outcome(solution, iron, asked, resolved, share, warnings);
  }
}
