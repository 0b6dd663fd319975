package org.mh3d.solve;

import java.util.Arrays;
import java.util.List;
import java.util.function.Consumer;
import java.util.function.Supplier;
import org.mh3d.base.Parallel;
import org.mh3d.base.Planes;

/**
 * Rounds of quasi-Newton steps on one level. Each round looks at the whole gradient, and then works
 * on the voxels that hold something or would gain by it.
 */
final class Descent {
  /** A voxel with less than this share of the amount around it is dropped, unless it would grow. */
  private static final float NEGLIGIBLE = (float) Tune.of("drop", 1e-3);

  /** The share with which a voxel that would grow enters. */
  private static final float SEED = (float) Tune.of("seed", 1e-4);

  /**
   * An amount of this many detection limits pays half the L1 price, and a larger one hardly any.
   */
  private static final float RELIEF = (float) Tune.of("relief", 1);

  private static final float FLOOR = (float) Tune.of("floor", 3);
  private static final float SG = (float) Tune.of("sg", 1e-3);
  private static final float TAIL = (float) Tune.of("tail", 0.01);
  private static final double KAPPA = Tune.of("kappa", 0.003),
      DELTA = Tune.of("delta", 0.01),
      POW = Tune.of("pow", 0);
  private static final float NEAR = (float) Tune.of("near", 0);

  private final Level level;
  private final Planes image;
  private final Planes gradient;
  private final Planes around;
  private final float[] bordered;
  private final float signalSquared;
  private final float limit;
  private Planes amounts;
  private Planes residual;
  private float floor;
  private float price;
  private float admit;
  boolean first;

  Descent(Level level, Planes image, Scales scales, double limit) {
    this.level = level;
    this.image = image;
    this.limit = (float) limit;
    signalSquared = (float) Math.pow(scales.voxelSignal(), 2);
    gradient = Planes.zeros(level.shape());
    around = Planes.zeros(level.shape());
    bordered = WorkingSet.bordered(level.shape());
    amounts = level.neighbourhoods().amounts(image);
    residual = level.model().forward(image);
    Products.blendAll(residual.data(), 1, -1, level.data().data());
  }

  Planes image() {
    return image;
  }

  Planes amounts() {
    return amounts;
  }

  double steepest() {
    level.model().adjoint(residual, gradient);
    return gradient.largestSize();
  }

  double round(
      int steps,
      double weight,
      double price,
      boolean relieved,
      Consumer<Supplier<Planes>> stepped) {
    double levelWeight = weight / level.voxelsEach();
    this.price = (float) price;
    level.model().adjoint(residual, gradient);
    level.neighbourhoods().spread(amounts, around);
    floor = FLOOR * Math.max(limit, this.price / signalSquared) + TAIL * amounts.largestSize();
    double most = 0;
    for (float[] p : gradient.data()) for (float v : p) if (-v > most) most = -v;
    admit =
        (float)
            Math.max(
                price,
                price
                    + (price > 1.01 * limit * signalSquared || first
                            ? Tune.of("admit", 0)
                            : Tune.of("admit2", 0.2))
                        * (most - price));
    WorkingSet.Plane[] planes = new WorkingSet.Plane[image.data().length];
    Parallel.forEach(
        planes.length,
        z -> {
          level.smoothness().addTo(gradient.data()[z], levelWeight, image.data(), z);
          planes[z] = choose(z, (float) (levelWeight * level.smoothness().norm()), relieved);
        });
    Parallel.forEach(planes.length, z -> Arrays.fill(image.data()[z], 0));
    List<WorkingSet.Plane> chosen =
        Arrays.stream(planes).filter(plane -> plane.pixels().length > 0).toList();
    double value = 0;
    if (chosen.isEmpty()) {
      residual = level.data().times(-1);
    } else {
      WorkingSet set = new WorkingSet(level, chosen, levelWeight, bordered);
      Lbfgs lbfgs = new Lbfgs(set, set.roots());
      Supplier<Planes> soFar =
          () -> {
            set.writeTo(image);
            return level.onMesh(image);
          };
      boolean moving = true;
      for (int step = 0; step < steps; step++) {
        moving = moving && lbfgs.step();
        stepped.accept(soFar);
      }
      set.writeTo(image);
      set.release();
      residual = set.residual();
      value = lbfgs.value();
    }
    Planes before = amounts;
    amounts = level.neighbourhoods().amounts(image);
    double change =
        Neighbourhoods.change(
            before, amounts, Tune.of("cf", 10) * limit + Tune.of("cr", 0) * amounts.largestSize());
    if (Tune.LOG)
      System.err.printf(
          "  %s n=%d f=%.6g r2/n=%.4g sum=%.5g change=%.3g w=%.3g mu=%.3g t=%d%n",
          level.shape(),
          chosen.stream().mapToInt(p -> p.pixels().length).sum(),
          value,
          residual.dot(residual) / residual.shape().voxels(),
          image.sum(),
          change,
          weight,
          price / signalSquared,
          System.currentTimeMillis() % 100000);
    return change;
  }

  /** ρᵀRρ, as it would be on the mesh. */
  double roughness() {
    return Parallel.sum(
            image.data().length,
            z -> {
              float[] plane = new float[image.shape().planeSize()];
              level.smoothness().addTo(plane, 1, image.data(), z);
              return Products.dot(plane, image.data()[z]);
            })
        / level.voxelsEach();
  }

  private WorkingSet.Plane choose(int z, float stiffness, boolean relieved) {
    float[] own = image.data()[z];
    float[] slopes = gradient.data()[z];
    float[] near = around.data()[z];
    int[] pixels = new int[own.length];
    int count = 0;
    float relief = relieved ? signalSquared / (RELIEF * price) : 0;
    float extra = relieved ? 0 : NEAR * signalSquared;
    for (int i = 0; i < own.length; i++) {
      if (own[i] > NEGLIGIBLE * limit || (!relieved && slopes[i] + admit + extra * near[i] < 0)) {
        pixels[count++] = i;
      }
    }
    WorkingSet.Plane plane =
        new WorkingSet.Plane(
            z, Arrays.copyOf(pixels, count), new float[count], new float[count], new float[count]);
    for (int n = 0; n < count; n++) {
      int i = pixels[n];
      plane.prices()[n] = price / (1 + relief * near[i]) + extra * near[i];
      float slope = slopes[i] + plane.prices()[n];
      plane.amounts()[n] =
          slope < 0
              ? Math.max(own[i], Math.min(SEED * (near[i] + floor), -slope / signalSquared * SG))
              : own[i];
      plane.curvatures()[n] =
          4
                  * signalSquared
                  * (near[i] + floor)
                  * (float) Math.pow(plane.amounts()[n] / (KAPPA * (near[i] + floor)) + DELTA, POW)
              + 4 * stiffness * plane.amounts()[n]
              + 2 * Math.abs(slope);
    }
    return plane;
  }
}
