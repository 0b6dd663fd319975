package org.mh3d.solve;

import java.util.function.Consumer;
import java.util.function.Supplier;
import org.mh3d.base.Numbers;
import org.mh3d.base.Planes;

record Survey(Planes image, double lambda, int iterations) {
  static final double RELATIVE_STEP = Tune.of("coarse", 0.7);
  private static final double OCC = Tune.of("occ", 10);
  private static final int STEPS = (int) Tune.of("csteps", 15);
  private static final double LARGEST_LAMBDA = 1;
  private static final double ALLOWANCE = Tune.of("gamma", 1);

  static Survey of(
      Level level, Solver.Weights weights, int cap, Consumer<Supplier<Planes>> stepped) {
    Scales scales = weights.scales();
    Planes image = Planes.zeros(level.shape());
    Descent descent = new Descent(level, image, scales, weights.limit());
    double lambda = 0;
    int done = 0;
    descent.first = true;
    double top = descent.steepest() * Tune.of("start", 0.1);
    double end =
        Math.max(weights.price(), weights.limit() * scales.voxelSignal() * scales.voxelSignal());
    int rounds = (int) Math.max(1, Math.ceil(Math.log(top / end) / Math.log(Tune.of("q", 4))));
    for (int round = 1; round <= rounds + Tune.of("extra", 0) && done < cap; round++) {
      int steps = Math.min(STEPS, cap - done);
      descent.round(
          steps,
          lambda * scales.squaredNorm(),
          top * Math.pow(end / top, Math.min(1, round / (double) rounds)),
          false,
          stepped);
      done += steps;
      double occupied = 0;
      for (float amount : descent.amounts().flat()) {
        occupied += amount / (amount + OCC * weights.limit());
      }
      double roughness = descent.roughness() * scales.squaredNorm();
      lambda =
          roughness > 0
              ? Math.min(
                  LARGEST_LAMBDA,
                  ALLOWANCE * occupied * weights.noise() * weights.noise() / roughness)
              : lambda;
    }
    return new Survey(level.onMesh(image), Double.parseDouble(Numbers.brief(lambda)), done);
  }
}
