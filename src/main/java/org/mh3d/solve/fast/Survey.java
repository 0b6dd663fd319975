package org.mh3d.solve.fast;

import java.util.function.Consumer;
import java.util.function.Supplier;
import org.mh3d.base.Planes;
import org.mh3d.solve.Level;
import org.mh3d.solve.SparsityWeight;

/**
 * A quick solution on a coarse level, with λ chosen from the noise. μ starts high, where few voxels
 * take part and no haze forms, and falls round by round. Nothing here depends on the λ that is
 * asked for, so the chosen one, given back as a number, repeats the result.
 *
 * @param image on the mesh
 */
record Survey(Planes image, double lambda, int iterations) {

  /**
   * The share of the strongest signal from which μ falls, and the most by which it does a round.
   */
  private static final double START = 0.1;

  private static final double FALL = 4;
  private static final int STEPS = 20;

  /** Steps here are cheap, and leave the mesh fewer voxels, so the last round is long. */
  private static final int LAST_STEPS = 40;

  /** The inside of a filled region is the slowest to settle, and needs no finer voxels for that. */
  private static final int REGION_STEPS = 150;

  static Survey of(
      Level level, SparsityWeight weights, int cap, Consumer<Supplier<Planes>> stepped) {
    Descent descent = new Descent(level, weights, Planes.zeros(level.shape()), stepped);
    double end = Math.max(weights.sparsity(), weights.usualSparsity());
    double start = Math.max(end, START * weights.steepest());
    int rounds = (int) Math.max(2, Math.ceil(Math.log(start / end) / Math.log(FALL)));
    double lambda = 0;
    int done = 0;
    for (int round = 1; round <= rounds && done < cap; round++) {
      int steps = Math.min(round < rounds ? STEPS : LAST_STEPS, cap - done);
      descent.round(
          steps, lambda, weights.mu(start * Math.pow(end / start, round / (double) rounds)), 0);
      done += steps;
      lambda = AutoLambda.of(level, weights, descent.image(), descent.amounts());
    }
    int more = Math.min(cap - done, (int) (REGION_STEPS * AutoLambda.filled(descent.amounts())));
    if (more >= STEPS) {
      descent.round(more, lambda, weights.mu(end), 0);
      done += more;
    }
    return new Survey(level.onMesh(descent.image()), lambda, done);
  }
}
