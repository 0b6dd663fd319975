package org.mh3d.solve;

import java.util.stream.IntStream;
import org.mh3d.base.Axis;
import org.mh3d.base.Lattice;
import org.mh3d.base.Planes;
import org.mh3d.base.Shape;
import org.mh3d.base.Vec3;
import org.mh3d.operator.LinearOperator;
import org.mh3d.operator.separable.Separable;

/**
 * A problem on every n-th voxel of its mesh. A coarse voxel holds the amount of those it stands
 * for.
 */
public final class Level {
  /** Steps of this share of a length still carry every frequency that the model sees. */
  private static final double COARSE_STEP = 0.7;

  private final Problem problem;
  private final Lattice voxels;
  private final Vec3 strides;

  /** The coarse level's steps, in this one's voxels. */
  private final int[] toCoarse;

  private final LinearOperator model;
  private final Smoothness smoothness;
  private final Neighbourhoods neighbourhoods;

  static Level mesh(Problem problem, double alpha) {
    return new Level(problem, alpha, new Vec3(1, 1, 1));
  }

  static Level coarse(Problem problem, double alpha) {
    return new Level(problem, alpha, coarseStrides(problem));
  }

  private static Vec3 coarseStrides(Problem problem) {
    return Vec3.of(
        axis ->
            Math.max(
                1,
                Math.min(
                    problem.model().domain().size(axis) / 8,
                    Math.round(COARSE_STEP / Math.max(1e-9, problem.relativeSteps().get(axis))))));
  }

  private Level(Problem problem, double alpha, Vec3 strides) {
    this.problem = problem;
    this.strides = strides;
    Shape mesh = problem.model().domain();
    Vec3 coarse = coarseStrides(problem);
    toCoarse =
        Axis.ALL.stream().mapToInt(axis -> (int) (coarse.get(axis) / strides.get(axis))).toArray();
    voxels =
        Lattice.of(
            axis -> {
              int stride = (int) strides.get(axis);
              int last = mesh.size(axis) - 1;
              return IntStream.rangeClosed(0, last / stride)
                  .map(i -> last % stride / 2 + i * stride)
                  .toArray();
            });
    model = voxelsEach() == 1 ? problem.model() : problem.model().restrictedTo(voxels);
    smoothness =
        new Smoothness(
            shape(),
            Vec3.of(axis -> problem.curvatures().get(axis) / Math.pow(strides.get(axis), 2)),
            alpha / Math.max(strides.x(), Math.max(strides.y(), strides.z())));
    neighbourhoods =
        new Neighbourhoods(
            shape(), Vec3.of(axis -> problem.relativeSteps().get(axis) * strides.get(axis)));
  }

  public LinearOperator model() {
    return model;
  }

  public Planes data() {
    return problem.data();
  }

  public Shape shape() {
    return voxels.shape();
  }

  public Smoothness smoothness() {
    return smoothness;
  }

  public Neighbourhoods neighbourhoods() {
    return neighbourhoods;
  }

  /** Whether a voxel lies on a lattice as coarse as the coarse level. */
  public boolean isOnCoarseLattice(int x, int y, int z) {
    return x % toCoarse[0] == 0 && y % toCoarse[1] == 0 && z % toCoarse[2] == 0;
  }

  /** How many of the mesh's voxels one of this level stands for. */
  public double voxelsEach() {
    return strides.x() * strides.y() * strides.z();
  }

  /** Spreads each voxel's amount linearly over the mesh. */
  public Planes onMesh(Planes image) {
    if (voxelsEach() == 1) {
      return image.copy();
    }
    return Separable.of(
            axis -> {
              int[] nodes = voxels.along(axis);
              double stride = strides.get(axis);
              double[][] spread = new double[problem.model().domain().size(axis)][nodes.length];
              for (int i = 0; i < spread.length; i++) {
                for (int j = 0; j < nodes.length; j++) {
                  spread[i][j] = Math.max(0, 1 - Math.abs(i - nodes[j]) / stride) / stride;
                }
              }
              return spread;
            },
            1)
        .forward(image);
  }
}
