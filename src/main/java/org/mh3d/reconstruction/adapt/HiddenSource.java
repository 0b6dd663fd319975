package org.mh3d.reconstruction.adapt;

import java.util.Arrays;
import java.util.Comparator;
import java.util.Optional;
import org.mh3d.base.Planes;
import org.mh3d.solve.Problem;

/**
 * Iron that no site has. Tracer that lags by a quarter of a harmonic's period gives the
 * calibration's PSFs nothing to match, so the solver would never find it.
 *
 * @param values its state, by parameter
 * @param signal the norm of the residual that it would explain
 */
record HiddenSource(int voxel, double[] values, double signal) {

  /** One of these is within a stride of any state that hides a source. */
  private static final double[] SLOWINGS = {-1.2, 1, 1.8};

  /** The point, in a much faster or slower state, that best matches a residual Aρ − d. */
  static Optional<HiddenSource> in(Planes residual, States states) {
    return Arrays.stream(SLOWINGS)
        .filter(slowing -> slowing >= states.leastSlowing())
        .mapToObj(states::slowed)
        .map(values -> best(residual, states.everywhere(values), values))
        .max(Comparator.comparingDouble(HiddenSource::signal));
  }

  private static HiddenSource best(Planes residual, Problem trial, double[] values) {
    Matches.Match best = new Matches(trial, residual).lowest();
    return new HiddenSource(best.voxel(), values, -best.signal());
  }
}
