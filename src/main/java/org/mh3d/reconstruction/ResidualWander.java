package org.mh3d.reconstruction;

import java.util.Arrays;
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

  /** The tails of so many sources can fake wander of up to so many times a level's noise. */
  private static final int CROWD = 8;

  private static final double WEAK = 6;

  /** The model's errors have wide tails in the second harmonic, which could pass for levels. */
  private static final int LOWEST_JUDGED = 3;

  /**
   * The usual variance of the lines' levels within a slab, and of the stretches within a line. Both
   * are medians, which no one source moves.
   */
  private record Lines(Axis along, double between, double within) {}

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

  /** Whether the wander that a fit allowed for is so weak that its many sources could fake it. */
  static boolean isDoubtful(Reconstruction fit) {
    Portraits residuals = fit.residuals().get();
    Disturbances allowed = residuals.disturbances();
    return allowed.wanderAxis().isPresent()
        && fit.uncertainty().sites().size() >= CROWD
        && judged(residuals)
            .anyMatch(
                each ->
                    Math.pow(allowed.wanderVolts() / WEAK, 2)
                        < noise(each, allowed.wanderAxis().get()));
  }

  /** Whether the lines along an axis have the levels of noise alone, in the highest harmonic. */
  static boolean isAbsent(Portraits residuals, Axis along) {
    return judged(residuals)
        .max(Comparator.comparingInt(each -> each.channel().harmonic()))
        .filter(
            each ->
                lines(each.inPhase(), along, residuals.grid().slabAxis()).between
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
    return Optional.of(sweeps)
        .filter(
            own ->
                own.between
                    > Math.max(own.within, CONTRAST * Math.max(noise, both.get(0).between)));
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
