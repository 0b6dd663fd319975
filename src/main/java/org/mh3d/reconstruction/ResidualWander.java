package org.mh3d.reconstruction;

import java.util.Arrays;
import java.util.Collections;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;
import java.util.stream.Stream;
import org.mh3d.base.Axis;
import org.mh3d.base.Planes;
import org.mh3d.base.Shape;
import org.mh3d.base.math.Matrices;
import org.mh3d.base.math.Robust;
import org.mh3d.base.parallel.Parallel;
import org.mh3d.portrait.Disturbances;
import org.mh3d.portrait.Portrait;
import org.mh3d.portrait.Portraits;

/**
 * Judges wander anew after a fit. In the recording, the iron's tails can hide it or pass for it. In
 * the residual they are gone, and wander is level along the sweeps and not across them.
 */
final class ResidualWander {
  /** A line is read as the means of so many stretches, of at least two pixels. */
  private static final int STRETCHES = 6;

  /** In variance: how far the levels must pass both the noise's and those across the sweeps. */
  private static final double CONTRAST = 4;

  /** The model's errors have wide tails in the second harmonic, which could pass for levels. */
  private static final int LOWEST_JUDGED = 3;

  /**
   * The usual square of the lines' levels, their variance within a slab, and that of the stretches
   * within a line. All are medians, which no one source moves.
   */
  private record Lines(Axis along, double overall, double between, double within) {}

  private ResidualWander() {}

  /** The residuals' disturbances with wander, if they had none and show some. */
  static Optional<Disturbances> in(Portraits residuals) {
    return judged(residuals)
        .filter(each -> !residuals.hasUnknownLevels())
        .flatMap(each -> wander(each, residuals.grid().slabAxis()).stream())
        .findFirst()
        .map(
            sweeps ->
                residuals
                    .disturbances()
                    .withWander(Optional.of(sweeps.along), Math.sqrt(sweeps.between)));
  }

  /**
   * Whether the wander that a recording showed is so small beside its signal that the iron's tails
   * could fake it. A fit can then do without it.
   */
  static boolean isSlight(Portraits portraits) {
    double signal =
        portraits.channels().stream()
            .mapToDouble(each -> Math.pow(each.inPhase().withoutGaps().norm(), 2))
            .sum();
    Portrait highest =
        Collections.max(
            portraits.channels(), Comparator.comparingInt(each -> each.channel().harmonic()));
    Axis along = portraits.disturbances().wanderAxis().orElseThrow();
    // The highest harmonic has least iron, so its lines' levels bound the wander best.
    double wander =
        lines(highest.inPhase(), along, portraits.grid().slabAxis()).between
            * portraits.grid().shape().voxels()
            * portraits.channels().size();
    return wander < Math.pow(2 * Uncertainty.NUMERICS, 2) * signal;
  }

  /** Whether the lines along an axis have the levels of noise alone, in the highest harmonic. */
  static boolean isAbsent(Portraits residuals, Axis along) {
    return judged(residuals)
        .max(Comparator.comparingInt(each -> each.channel().harmonic()))
        .filter(
            each ->
                lines(each.inPhase(), along, residuals.grid().slabAxis()).overall
                    < CONTRAST / 2 * noise(each, along))
        .isPresent();
  }

  private static Stream<Portrait> judged(Portraits residuals) {
    Shape shape = residuals.grid().shape();
    boolean wide =
        residuals.grid().slabAxis().others().stream()
            .allMatch(axis -> shape.size(axis) >= 2 * STRETCHES);
    return residuals.channels().stream()
        .filter(each -> wide && each.channel().harmonic() >= LOWEST_JUDGED);
  }

  /** The variance that noise gives a line's level. */
  private static double noise(Portrait residual, Axis along) {
    return Math.pow(residual.noiseVolts(), 2) / residual.inPhase().shape().size(along);
  }

  private static Optional<Lines> wander(Portrait residual, Axis slabs) {
    List<Lines> both =
        slabs.others().stream()
            .map(axis -> lines(residual.inPhase(), axis, slabs))
            .sorted(Comparator.comparingDouble(Lines::between))
            .toList();
    Lines sweeps = both.get(1);
    double noise = noise(residual, sweeps.along);
    // Slow wander is mostly a level for each slab, beside which less of it need show within one.
    double contrast =
        sweeps.overall > CONTRAST * CONTRAST * sweeps.within ? CONTRAST / 2 : CONTRAST;
    return Optional.of(sweeps)
        .filter(
            own ->
                own.between
                    > Math.max(own.within, contrast * Math.max(noise, both.get(0).between)));
  }

  private static Lines lines(Planes residual, Axis along, Axis slabs) {
    Shape shape = residual.shape();
    Axis across = slabs.others().get(slabs.others().get(0) == along ? 1 : 0);
    int count = shape.size(across);
    double[] levels = new double[count * shape.size(slabs)];
    double[] changes = new double[levels.length];
    Parallel.forEach(
        levels.length,
        line -> {
          int[] at = new int[3];
          at[across.index()] = line % count;
          at[slabs.index()] = line / count;
          double[] means = stretches(residual, at, along);
          for (double mean : means) {
            levels[line] += mean / STRETCHES;
          }
          changes[line] =
              (Matrices.dot(means, means, STRETCHES) - STRETCHES * levels[line] * levels[line])
                  / (STRETCHES - 1);
        });
    double[] middles = new double[shape.size(slabs)];
    Arrays.setAll(middles, slab -> Robust.median(count, i -> levels[slab * count + i]));
    return new Lines(
        along,
        Math.pow(Robust.spread(levels.length, i -> levels[i]), 2),
        Math.pow(Robust.spread(levels.length, i -> levels[i] - middles[i / count]), 2),
        Robust.median(changes.length, i -> changes[i]));
  }

  private static double[] stretches(Planes residual, int[] at, Axis along) {
    int length = residual.shape().size(along);
    double[] means = new double[STRETCHES];
    for (int i = 0; i < length; i++) {
      at[along.index()] = i;
      float value = residual.get(at[0], at[1], at[2]);
      means[i * STRETCHES / length] += Float.isNaN(value) ? 0 : (double) value * STRETCHES / length;
    }
    return means;
  }
}
