package org.mh3d.reconstruction.adapt;

import java.util.Arrays;
import java.util.Comparator;
import java.util.Optional;
import org.mh3d.base.Axis;
import org.mh3d.base.Lattice;
import org.mh3d.base.Planes;
import org.mh3d.base.Shape;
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
    Planes slopes = trial.coarseModel().adjoint(residual);
    float[] all = slopes.flat();
    int lowest = 0;
    for (int i = 1; i < all.length; i++) {
      lowest = all[i] < all[lowest] ? i : lowest;
    }
    Shape mesh = trial.model().domain();
    Lattice lattice = Lattice.every(mesh, trial.coarseStrides());
    Shape coarse = slopes.shape();
    int voxel =
        mesh.voxel(
            lattice.x()[coarse.index(lowest, Axis.X)],
            lattice.y()[coarse.index(lowest, Axis.Y)],
            lattice.z()[coarse.index(lowest, Axis.Z)]);
    return new HiddenSource(
        voxel, values, -all[lowest] / Math.sqrt(trial.gram().row(voxel, new int[] {voxel})[0]));
  }
}
