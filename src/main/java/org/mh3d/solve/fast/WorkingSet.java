package org.mh3d.solve.fast;

import java.util.Arrays;
import java.util.BitSet;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.IntFunction;
import org.jspecify.annotations.Nullable;
import org.mh3d.base.Planes;
import org.mh3d.base.Shape;
import org.mh3d.base.Vec3;
import org.mh3d.base.kernel.Elementwise;
import org.mh3d.base.kernel.RowKernels;
import org.mh3d.base.parallel.Parallel;
import org.mh3d.operator.LinearOperator;
import org.mh3d.solve.Clusters;
import org.mh3d.solve.Objective;
import org.mh3d.solve.Problem;
import org.mh3d.solve.Scales;
import org.mh3d.solve.Smoothness;

/**
 * The voxels that hold iron or are about to, and accelerated proximal steps on them. They step by
 * their own curvature. A step that proves too bold is taken again with more caution, so the Gram
 * matrix sets the pace and never the result.
 */
final class WorkingSet {
  /** The Gram matrix is seldom nearer to the truth than this. */
  private static final double LEAST_CAUTION = 1.05;

  private final Objective objective;
  private final Box box;
  private final BitSet candidates;
  private final LinearOperator model;
  private final Smoothness smoothness;
  private final PointBlock[] points;

  private final Planes ahead;
  private final Planes gradient;
  private final Planes change;
  private final Planes residualAhead;
  private Planes residual;

  /** What the last step added to the residual, and room for the next. */
  private Planes drift;

  private Planes nextDrift;
  private double pace;

  /** The factor on the points' curvature. */
  private double caution;

  /**
   * Goes on from another set. Its momentum carries over if the problem is the same.
   *
   * @param rows those of the objective's Gram matrix
   * @param held the points to start from, as {@link #held} gives them
   */
  WorkingSet(
      Objective objective,
      Penalty penalty,
      BitSet candidates,
      GramRows rows,
      Map<Integer, double[]> held,
      @Nullable WorkingSet from) {
    this.objective = objective;
    Problem problem = objective.problem();
    this.candidates = candidates;
    box = Box.around(objective.mesh(), candidates.stream().toArray());
    model = problem.model().restrictedTo(box.voxels());
    smoothness = objective.smoothness(box.shape());

    points = blocks(penalty, rows, held);
    ahead = Planes.zeros(box.shape());
    gradient = Planes.zeros(box.shape());
    change = Planes.zeros(box.shape());
    residualAhead = Planes.zeros(model.range());
    nextDrift = Planes.zeros(model.range());
    if (from != null && from.objective.problem().equals(problem)) {
      residual = from.residual;
      drift = from.drift;
      pace = from.pace;
    } else {
      extrapolate(0);
      residual = model.forward(ahead).plus(-1, problem.data());
      drift = Planes.zeros(model.range());
      pace = 1;
    }
    caution = from == null ? LEAST_CAUTION : from.caution;
  }

  private PointBlock[] blocks(Penalty penalty, GramRows rows, Map<Integer, double[]> held) {
    Shape mesh = objective.mesh();
    Vec3 steps = objective.problem().relativeSteps();
    List<int[]> clusters =
        Clusters.of(
            candidates.stream().toArray(),
            objective.problem().layer(),
            Vec3.of(axis -> Math.max(2, Problem.LOBE / steps.get(axis))));
    Smoothness onMesh = objective.smoothness(mesh);
    // The curvature is known only to the rounding of floats.
    double ridge = Math.ulp(1f) * Math.pow(objective.weights().scales().voxelSignal(), 2);
    // Where blocks touch each other, each must allow for the others' steps.
    boolean touching = clusters.stream().anyMatch(all -> all.length >= Clusters.LARGEST / 2);
    double weight = (touching ? 2 : 1) * penalty.smoothness();
    rows.keep(candidates);
    PointBlock[] blocks = new PointBlock[clusters.size()];
    Parallel.forEach(
        blocks.length,
        b -> {
          int[] voxels = clusters.get(b);
          IntFunction<double[]> curvature =
              i -> {
                double[] row = rows.row(voxels[i], voxels);
                onMesh.addRow(row, weight, voxels[i], voxels);
                row[i] += ridge;
                return row;
              };
          blocks[b] = new PointBlock(voxels, box, curvature, held);
        });
    return blocks;
  }

  /** Takes a step, and returns how far from optimal it found the voxels. */
  double step(Penalty penalty) {
    double nextPace = (1 + Math.sqrt(1 + 4 * pace * pace)) / 2;
    double momentum = (pace - 1) / nextPace;
    extrapolate(momentum);

    Parallel.forEach(
        residual.data().length,
        z -> {
          float[] plane = residualAhead.data()[z];
          RowKernels.set2(
              plane, plane.length, 1, residual.data()[z], (float) momentum, drift.data()[z]);
        });
    model.adjoint(residualAhead, gradient);
    Parallel.forEach(
        gradient.data().length,
        z -> smoothness.addTo(gradient.data()[z], penalty.smoothness(), ahead.data(), z));

    Move move = safeMove(penalty, momentum);
    for (PointBlock block : points) {
      block.accept();
    }

    Planes spare = drift;
    drift = nextDrift;
    nextDrift = spare;
    Elementwise.blendAll(residual.data(), 1, 1, drift.data());
    // The bold step may not come again, so each round gives back as much as the least caution.
    caution = Math.max(LEAST_CAUTION, caution / Math.pow(LEAST_CAUTION, 1.0 / Tuning.POINT_STEPS));
    pace = move.backwards() > 0 ? 1 : nextPace;
    return move.violation();
  }

  /** Proposes until the misfit curves no more along the move than was assumed. */
  private Move safeMove(Penalty penalty, double momentum) {
    while (true) {
      Move[] moves = new Move[points.length];
      Parallel.forEach(
          moves.length, b -> moves[b] = points[b].propose(gradient, penalty.mu(), caution));
      clear(change);
      for (PointBlock block : points) {
        block.addChange(change);
      }
      model.forward(change, nextDrift);
      Move move = Move.of(moves);
      double needed = cautionNeeded(move, momentum);
      if (!(needed > 1)) {
        return move;
      }
      caution *= Scales.RESERVE * needed;
    }
  }

  private void extrapolate(double momentum) {
    clear(ahead);
    for (PointBlock block : points) {
      block.extrapolate(momentum, ahead);
    }
  }

  private static void clear(Planes image) {
    for (float[] plane : image.data()) {
      RowKernels.clear(plane, plane.length);
    }
  }

  /** The misfit's true curvature along a move, over that which was assumed. */
  private double cautionNeeded(Move move, double momentum) {
    double squares =
        Parallel.sum(
            drift.data().length,
            z -> {
              float[] plane = residualAhead.data()[z];
              RowKernels.set2(
                  plane, plane.length, 1, nextDrift.data()[z], (float) -momentum, drift.data()[z]);
              return Elementwise.dot(plane, plane);
            });
    // A move that is far below the noise is lost in rounding, and says nothing.
    return squares / (move.squares() + 1e-5);
  }

  /** Whether a block holds so many points that conjugate gradients are quicker than its factor. */
  boolean isTooFull() {
    return Arrays.stream(points).anyMatch(block -> areTooMany(block.held()));
  }

  /** Whether so many points, with the voxels around them, outgrow a cluster. */
  static boolean areTooMany(long points) {
    return 5 * points > Clusters.LARGEST;
  }

  int pieces() {
    return (int) Arrays.stream(points).filter(block -> block.held() > 0).count();
  }

  /** Aρ − d. */
  Planes residual() {
    return residual;
  }

  /** The points that hold iron, or did a step earlier, with both amounts. */
  Map<Integer, double[]> held() {
    Map<Integer, double[]> held = new HashMap<>();
    for (PointBlock block : points) {
      block.addHeld(held);
    }
    return held;
  }

  /** Whether all these voxels may hold points. */
  boolean offers(BitSet voxels) {
    return voxels.stream().allMatch(candidates::get);
  }

  /** The points, on the mesh. */
  Planes image() {
    Planes image = Planes.zeros(objective.mesh());

    for (PointBlock block : points) {
      block.addTo(image);
    }
    return image;
  }
}
