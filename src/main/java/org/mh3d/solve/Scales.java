package org.mh3d.solve;

import java.util.ArrayList;
import java.util.List;
import java.util.SplittableRandom;
import org.mh3d.base.Planes;
import org.mh3d.base.Shape;
import org.mh3d.base.kernel.Elementwise;
import org.mh3d.base.math.Robust;
import org.mh3d.operator.LinearOperator;

/**
 * The sizes that make the penalties' weights free of units.
 *
 * @param voxelSignal ‖A·(one voxel)‖ where the model sees best, which is also the spread of
 *     Aᵀ·noise for white noise of 1
 * @param squaredNorm ‖A‖² on the mesh, from below
 */
public record Scales(double voxelSignal, double squaredNorm) {
  /** A curvature that was measured, such as that, is safe for a step once it is raised by this. */
  public static final double RESERVE = 1.2;

  private static final int POWER_STEPS = 8;

  /** So many random numbers give the spread to a few percent. */
  private static final int LEAST_PROBES = 2000;

  /**
   * Probes a model with seeded noise, which then starts a power iteration.
   *
   * @param voxelsEach how many of the mesh's voxels each of this model's stands for
   */
  static Scales of(LinearOperator model, double voxelsEach) {
    Shape range = model.range();
    Planes data = Planes.zeros(range);
    int probes = (int) (LEAST_PROBES / Math.min(range.voxels(), model.domain().voxels())) + 1;
    List<Planes> returned = new ArrayList<>();
    for (int probe = 0; probe < probes; probe++) {
      returned.add(model.adjoint(signs(range, probe)));
    }
    float[][] planes = Planes.stack(returned).data();
    int size = planes[0].length;
    double spread = Robust.highestSpread(planes.length * size, i -> planes[i / size][i % size]);
    Planes image = returned.get(0);
    double squaredNorm = 0;
    double length = Math.sqrt(Elementwise.dotAll(image.data(), image.data()));
    for (int step = 0; step < POWER_STEPS && length > 0; step++) {
      Elementwise.blendAll(image.data(), 1 / length, 0, image.data());
      model.forward(image, data);
      model.adjoint(data, image);
      length = Math.sqrt(Elementwise.dotAll(image.data(), image.data()));
      squaredNorm = length;
    }
    return new Scales(spread, squaredNorm * voxelsEach);
  }

  /** Seeded noise of +1 and −1. */
  public static Planes signs(Shape shape, long seed) {
    return Planes.of(shape, z -> signs(shape.planeSize(), seed * shape.nz() + z));
  }

  private static float[] signs(int count, long seed) {
    SplittableRandom random = new SplittableRandom(seed);
    float[] signs = new float[count];
    for (int i = 0; i < count; i++) {
      signs[i] = 1 | random.nextInt() >> 31;
    }
    return signs;
  }
}
