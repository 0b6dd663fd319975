package org.mh3d.reconstruction;

import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import org.mh3d.base.Axis;
import org.mh3d.base.Planes;
import org.mh3d.base.Shape;
import org.mh3d.base.math.Robust;
import org.mh3d.portrait.Disturbances;
import org.mh3d.portrait.Portrait;
import org.mh3d.portrait.Portraits;

/**
 * Finds wander that the iron's tails hid in the recording. In the residual they are gone, and what
 * is left is level along the sweeps and not across them.
 */
final class ResidualWander {
  private static final int LEAST_PIXELS = 12;

  /** In energy: how far the levels must pass both the noise's and those across the sweeps. */
  private static final double CONTRAST = 4;

  /** The model's errors have wide tails in the second harmonic, which could pass for levels. */
  private static final int LOWEST_JUDGED = 3;

  private ResidualWander() {}

  /** The residuals' disturbances with that wander, if they had none and show some. */
  static Optional<Disturbances> in(Portraits residuals) {
    List<Axis> axes = residuals.grid().slabAxis().others();
    Shape shape = residuals.grid().shape();
    if (residuals.hasUnknownLevels()
        || axes.stream().anyMatch(axis -> shape.size(axis) < LEAST_PIXELS)) {
      return Optional.empty();
    }
    for (Portrait residual : residuals.channels()) {
      if (residual.channel().harmonic() < LOWEST_JUDGED) {
        continue;
      }
      double[] levels =
          axes.stream()
              .mapToDouble(axis -> levels(residual.inPhase(), axis, residuals.grid().slabAxis()))
              .toArray();
      int along = levels[0] > levels[1] ? 0 : 1;
      double noise = Math.pow(residual.noiseVolts(), 2) / shape.size(axes.get(along));
      if (levels[along] > CONTRAST * Math.max(noise, levels[1 - along])) {
        return Optional.of(
            residuals.disturbances().withWander(axes.get(along), Math.sqrt(levels[along])));
      }
    }
    return Optional.empty();
  }

  /** The variance of the lines' means within a slab. It is a median, which no one source moves. */
  private static double levels(Planes residual, Axis along, Axis slabs) {
    Shape shape = residual.shape();
    Axis across = slabs.others().get(slabs.others().get(0) == along ? 1 : 0);
    int lines = shape.size(across);
    double[] means = new double[lines * shape.size(slabs)];
    int[] at = new int[3];
    for (int line = 0; line < means.length; line++) {
      at[across.index()] = line % lines;
      at[slabs.index()] = line / lines;
      for (int i = 0; i < shape.size(along); i++) {
        at[along.index()] = i;
        float value = residual.get(at[0], at[1], at[2]);
        means[line] += Float.isNaN(value) ? 0 : value / shape.size(along);
      }
    }
    double[] middles = new double[shape.size(slabs)];
    Arrays.setAll(middles, slab -> Robust.median(lines, i -> means[slab * lines + i]));
    return Math.pow(Robust.spread(means.length, i -> means[i] - middles[i / lines]), 2);
  }
}
