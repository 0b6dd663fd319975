package org.mh3d.solve.fast;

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
import org.mh3d.solve.Smoothness;
import org.mh3d.solve.SparsityWeight;

/**
 * The voxels that hold iron or are about to, and accelerated proximal steps on them. Points step by
 * their own curvature and regions by a bound on theirs; a step that proves too bold is taken again
 * with more caution, so the Gram matrix sets the pace and never the result.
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
  private final @Nullable RegionBlock regions;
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
   * @param melt whether points turn into regions where those are allowed
   */
  WorkingSet(
      Objective objective,
      Penalty penalty,
      BitSet candidates,
      Crowding crowding,
      GramRows rows,
      Map<Integer, double[]> held,
      @Nullable WorkingSet from,
      boolean melt) {
    this.objective = objective;
    Problem problem = objective.problem();
    this.candidates = candidates;
    box = Box.around(objective.mesh(), candidates.stream().toArray(), crowding::extent);
    model = problem.model().restrictedTo(box.voxels());
    smoothness = objective.smoothness(box.shape());

    regions =
        crowding.allowsAny()
            ? new RegionBlock(
                box,
                penalty,
                crowding,
                Math.pow(objective.weights().scales().voxelSignal(), 2),
                from == null ? null : from.regions)
            : null;
    boolean melted = regions != null && melt && melt(held, crowding, regions);
    points = blocks(penalty, rows, held);
    ahead = Planes.zeros(box.shape());
    gradient = Planes.zeros(box.shape());
    change = Planes.zeros(box.shape());
    residualAhead = Planes.zeros(model.range());
    nextDrift = Planes.zeros(model.range());
    if (from != null && from.objective.problem().equals(problem) && !melted) {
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

  /** Spreads the points that lie where regions are allowed, which is the regions' start. */
  private boolean melt(Map<Integer, double[]> held, Crowding crowding, RegionBlock into) {
    Planes melted = Planes.zeros(box.shape());
    held.forEach(
        (voxel, amounts) -> melted.add(box.packed(voxel), crowding.allows(voxel) ? amounts[0] : 0));
    into.absorb(crowding.blur(box.voxels(), box.voxels(), 1, 3).forward(melted));
    return held.keySet().removeIf(crowding::allows);
  }

  Crowding.Texture texture(Crowding crowding) {
    extrapolate(0);
    return crowding.textureOf(box.voxels(), ahead);
  }

  private PointBlock[] blocks(Penalty penalty, GramRows rows, Map<Integer, double[]> held) {
    Shape mesh = objective.mesh();
    Vec3 steps = objective.problem().relativeSteps();
    List<int[]> clusters =
        Clusters.of(
            candidates.stream().toArray(),
            mesh,
            Vec3.of(axis -> Math.max(2, Tuning.CLUSTER_LENGTHS / steps.get(axis))),
            Tuning.LARGEST_CLUSTER);
    Smoothness onMesh = objective.smoothness(mesh);
    double ridge = Tuning.RIDGE * Math.pow(objective.weights().scales().voxelSignal(), 2);
    // Where blocks touch each other or regions, each must allow for the others' steps.
    boolean touching =
        regions != null
            || clusters.stream().anyMatch(all -> all.length >= Tuning.LARGEST_CLUSTER / 2);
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
          blocks[b] = new PointBlock(voxels, box, curvature, penalty.priceShare(), held);
        });
    return blocks;
  }

  /** Takes a step, and returns how far from optimal it found the voxels. */
  double step(Penalty penalty) {
    double nextPace = (1 + Math.sqrt(1 + 4 * pace * pace)) / 2;
    double momentum = (pace - 1) / nextPace;
    extrapolate(momentum);
    if (regions != null) {
      regions.findEdges(penalty);
    }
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
    if (regions != null) {
      regions.accept();
    }
    Planes spare = drift;
    drift = nextDrift;
    nextDrift = spare;
    Elementwise.blendAll(residual.data(), 1, 1, drift.data());
    restrain(Tuning.EASING, Tuning.EASING);
    pace = move.backwards() > 0 ? 1 : nextPace;
    return move.violation();
  }

  /** Proposes until the misfit curves no more along the move than was assumed. */
  private Move safeMove(Penalty penalty, double momentum) {
    while (true) {
      Move[] moves = new Move[points.length];
      Parallel.forEach(
          moves.length, b -> moves[b] = points[b].propose(gradient, penalty.mu(), caution));
      Move ofRegions = Move.NONE;
      if (regions != null) {
        ofRegions =
            regions.propose(
                gradient, penalty, 2 * penalty.smoothness() * smoothness.norm(), change);
      } else {
        clear(change);
      }
      for (PointBlock block : points) {
        block.addChange(change);
      }
      model.forward(change, nextDrift);
      Move move = Move.of(Move.of(moves), ofRegions);
      double needed = cautionNeeded(move, momentum);
      if (!(needed > 1)) {
        return move;
      }
      // Each part is held back by as much as it had a share in the move.
      double excess = Tuning.RESERVE * needed - 1;
      double share = ofRegions.squares() / (move.squares() + Double.MIN_NORMAL);
      restrain(1 + excess * Math.min(1, 2 - 2 * share), 1 + excess * Math.min(1, 2 * share));
    }
  }

  private void restrain(double ofPoints, double ofRegions) {
    caution = Math.max(LEAST_CAUTION, caution * ofPoints);
    if (regions != null) {
      regions.restrain(ofRegions);
    }
  }

  void endRound() {
    if (regions != null) {
      regions.renew();
    }
  }

  private void extrapolate(double momentum) {
    if (regions != null) {
      regions.extrapolate(momentum, ahead);
    } else {
      clear(ahead);
    }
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

  /** Whether points alone leave more than some misfit for each of their clusters, beyond noise. */
  boolean misfitExceeds(double norm) {
    double excess =
        Elementwise.dotAll(residual.data(), residual.data())
            - SparsityWeight.MOST_NOISE * residual.shape().voxels();
    return regions == null && excess > norm * norm * points.length;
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
    BitSet lacking = (BitSet) voxels.clone();
    lacking.andNot(candidates);
    return lacking.isEmpty();
  }

  boolean hasRegions() {
    return regions != null;
  }

  /** Points and regions together, on the mesh. */
  Planes image() {
    Planes image = Planes.zeros(objective.mesh());
    if (regions != null) {
      regions.writeTo(image);
    }
    for (PointBlock block : points) {
      block.addTo(image);
    }
    return image;
  }
}
