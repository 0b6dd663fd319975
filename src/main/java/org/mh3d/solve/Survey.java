package org.mh3d.solve;

import java.util.function.Consumer;
import java.util.function.Supplier;
import org.mh3d.base.Numbers;
import org.mh3d.base.Planes;

/**
 * A quick solution on a coarse level, with λ chosen from the noise. It does not depend on the λ
 * that is asked for, so a chosen λ, given back as a number, repeats the result.
 *
 * @param image on the mesh
 */
record Survey(Planes image, double lambda, int iterations) {
  /** Steps of this share of a length still carry every frequency that the model sees. */
  static final double RELATIVE_STEP = Tune.of("coarse", 0.7);

  private static final double OCC = Tune.of("occ", 10);
  private static final int ROUNDS = (int) Tune.of("rounds", 4);
  private static final int STEPS = (int) Tune.of("csteps", 20);
  private static final double FIRST_LAMBDA = Tune.of("l0", 1e-6);
  private static final double LARGEST_LAMBDA = 1;

  /**
   * The smoothness term may cost this many noise variances for each neighbourhood that holds a
   * source.
   */
  private static final double ALLOWANCE = Tune.of("gamma", 1);

  static Survey of(
      Level level, Solver.Weights weights, int cap, Consumer<Supplier<Planes>> stepped) {
    Scales scales = weights.scales();
    Planes image = Planes.zeros(level.shape());
    Descent descent = new Descent(level, image, scales, weights.price(), weights.limit());
    double lambda = FIRST_LAMBDA;
    int done = 0;
    for (int round = 0; round < ROUNDS && done < cap; round++) {
      int steps = Math.min(STEPS, cap - done);
      descent.round(steps, lambda * scales.squaredNorm(), round >= Tune.of("rr", 2), stepped);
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
