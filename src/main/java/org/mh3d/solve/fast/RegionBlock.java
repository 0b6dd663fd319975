package org.mh3d.solve.fast;

import org.jspecify.annotations.Nullable;
import org.mh3d.base.Lattice;
import org.mh3d.base.Planes;
import org.mh3d.base.Shape;
import org.mh3d.base.kernel.Elementwise;
import org.mh3d.base.kernel.RowKernels;
import org.mh3d.base.parallel.Parallel;
import org.mh3d.base.parallel.Scratch;

/** The regions: an image of the box, which takes gradient steps. */
final class RegionBlock {
  private static final Scratch STEP = new Scratch();

  private final Box box;
  private final TotalVariation variation;
  private final Planes ahead;

  /** For each plane, 1 where it may hold iron and 0 elsewhere. */
  private final float[][] allowed;

  private Planes values;
  private Planes before;
  private Planes next;

  /** The misfit's curvature that steps assume; the box and the data decide it, as steps show. */
  private double curvature;

  /** That which the edges' penalty adds until its multipliers are next moved. */
  private double stiffness;

  /**
   * Goes on from the regions of another box, if there were any.
   *
   * @param leastCurvature what to assume at first
   */
  RegionBlock(
      Box box,
      Penalty penalty,
      Crowding crowding,
      double leastCurvature,
      @Nullable RegionBlock from) {
    this.box = box;
    Shape shape = box.shape();
    values = from == null ? Planes.zeros(shape) : box.from(from.box, from.values);
    before = from == null ? Planes.zeros(shape) : box.from(from.box, from.before);
    curvature = from == null ? leastCurvature : from.curvature;
    stiffness = curvature;
    ahead = Planes.zeros(shape);
    next = Planes.zeros(shape);
    variation =
        new TotalVariation(
            shape,
            penalty.edgeWeights(),
            a ->
                from == null
                    ? Planes.zeros(shape)
                    : box.from(from.box, from.variation.multiplier(a)));
    allowed = Planes.of(shape, z -> allowedIn(z, crowding, penalty.mu() > 0)).data();
  }

  /** With a price on edges, a region ends inside the mesh, or its edge would be free there. */
  private float[] allowedIn(int z, Crowding crowding, boolean inside) {
    Lattice voxels = box.voxels();
    Shape shape = box.shape();
    float[] plane = new float[shape.planeSize()];
    for (int i = 0; i < plane.length; i++) {
      int x = i % shape.nx();
      int y = i / shape.nx();
      boolean face = isFace(x, shape.nx()) || isFace(y, shape.ny()) || isFace(z, shape.nz());
      plane[i] =
          crowding.allows(voxels.x()[x], voxels.y()[y], voxels.z()[z]) && !(inside && face) ? 1 : 0;
    }
    return plane;
  }

  private static boolean isFace(int place, int size) {
    return size > 2 && (place == 0 || place == size - 1);
  }

  /** Adds iron, where regions are allowed. */
  void absorb(Planes iron) {
    for (int z = 0; z < allowed.length; z++) {
      Elementwise.add(values.data()[z], 1, iron.data()[z], allowed[z], allowed[z].length);
      Elementwise.add(before.data()[z], 1, iron.data()[z], allowed[z], allowed[z].length);
    }
  }

  /** Carries the last step on by some share, and writes that point to an image of the box. */
  void extrapolate(double momentum, Planes image) {
    Parallel.forEach(
        allowed.length,
        z -> {
          float[] plane = ahead.data()[z];
          RowKernels.set2(plane, plane.length, 1, values.data()[z], -1, before.data()[z]);
          Elementwise.blend(plane, (float) momentum, 1, values.data()[z]);
          System.arraycopy(plane, 0, image.data()[z], 0, plane.length);
        });
  }

  /** Finds the slope of the edges' penalty at the point ahead. */
  void findEdges(Penalty penalty) {
    double edges = penalty.mu() * Math.pow(penalty.edgeWeights().length(), 2);
    if (edges > 0) {
      variation.update(ahead, stiffness / (4 * edges));
    }
  }

  /**
   * Takes a projected gradient step from the point ahead, and writes the change.
   *
   * @param smoothing a bound on the smoothness term's curvature
   */
  Move propose(Planes gradient, Penalty penalty, double smoothing, Planes change) {
    double total = curvature + smoothing + (penalty.mu() > 0 ? stiffness : 0);
    Move[] moves = new Move[allowed.length];
    Parallel.forEach(
        moves.length,
        z -> {
          float[] plane = next.data()[z];
          System.arraycopy(gradient.data()[z], 0, plane, 0, plane.length);
          if (penalty.mu() > 0) {
            variation.addTo(plane, penalty.mu(), z);
          }
          descend(
              plane,
              ahead.data()[z],
              (float) (1 / total),
              (float) penalty.regionPrice(),
              allowed[z]);
          float[] moved = change.data()[z];
          RowKernels.set2(moved, moved.length, 1, plane, -1, values.data()[z]);
          float[] step = STEP.exactly(plane.length);
          RowKernels.set2(step, step.length, 1, plane, -1, ahead.data()[z]);
          moves[z] = new Move(Elementwise.dot(step, step), -Elementwise.dot(step, moved), 0);
        });
    Move all = Move.of(moves);
    return new Move(
        curvature * all.squares(), total * all.backwards(), Math.sqrt(total * all.squares()));
  }

  /** Turns the slope into the projected step from a point. */
  private static void descend(
      float[] slope, float[] from, float step, float price, float[] allowed) {
    for (int i = 0; i < slope.length; i++) {
      float moved = from[i] - step * (slope[i] + price);
      slope[i] = 0.5f * (moved + Math.abs(moved)) * allowed[i];
    }
  }

  void restrain(double factor) {
    curvature *= factor;
  }

  void accept() {
    Planes spare = before;
    before = values;
    values = next;
    next = spare;
  }

  /** Moves the multipliers of the edges' penalty on. */
  void renew() {
    variation.renew();
    stiffness = curvature;
  }

  void writeTo(Planes mesh) {
    box.voxels().place(values, mesh);
  }
}
