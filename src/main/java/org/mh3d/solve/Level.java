package org.mh3d.solve;

import java.util.stream.IntStream;
import org.mh3d.base.Lattice;
import org.mh3d.base.Planes;
import org.mh3d.base.Shape;
import org.mh3d.base.Vec3;

/**
 * A problem on every n-th voxel of its mesh. A coarse voxel holds the amount of those it stands
 * for.
 */
final class Level {
  private final Problem problem;
  private final Lattice voxels;
  private final Vec3 strides;
  private final LinearOperator model;
  private final Smoothness smoothness;
  private final Neighbourhoods neighbourhoods;

  /**
   * Takes the level whose steps are nearest to a share of the problem's lengths; 0 for the mesh
   * itself.
   */
  Level(Problem problem, double alpha, double relativeStep) {
    this.problem = problem;
    Shape mesh = problem.model().domain();
    strides =
        Vec3.of(
            axis ->
                Math.max(
                    1,
                    Math.min(
                        mesh.size(axis) / 8,
                        Math.round(
                            relativeStep / Math.max(1e-9, problem.relativeSteps().get(axis))))));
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

  LinearOperator model() {
    return model;
  }

  Planes data() {
    return problem.data();
  }

  Shape shape() {
    return voxels.shape();
  }

  Smoothness smoothness() {
    return smoothness;
  }

  Neighbourhoods neighbourhoods() {
    return neighbourhoods;
  }

  /** How many of the mesh's voxels one of this level stands for. */
  double voxelsEach() {
    return strides.x() * strides.y() * strides.z();
  }

  /** Spreads each voxel's amount linearly over the mesh. */
  Planes onMesh(Planes image) {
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
