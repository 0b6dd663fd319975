package org.mh3d.reconstruction.band;

import java.util.Set;
import org.mh3d.base.Axis;
import org.mh3d.base.Parallel;
import org.mh3d.base.Planes;
import org.mh3d.base.Shape;

/**
 * A kernel in the band. An even kernel scales cosines and sines alike; an odd one also swaps them,
 * since sin(s − r) = sin s·cos r − cos s·sin r.
 *
 * @param weights by output frequency, with their signs
 */
public record Spectrum(Planes weights, Set<Axis> odd) {
  static Spectrum of(Planes fitted, Shape band, Set<Axis> odd) {
    Shape half = fitted.shape();
    Planes weights = Planes.zeros(band);
    Parallel.forEach(
        band.nz(),
        z -> {
          float[] from = fitted.data()[z % half.nz()];
          float[] to = weights.data()[z];
          for (int y = 0; y < band.ny(); y++) {
            float sign =
                (odd.contains(Axis.Z) && z < half.nz()) == (odd.contains(Axis.Y) && y < half.ny())
                    ? 1
                    : -1;
            for (int start = 0; start < band.nx(); start += half.nx()) {
              float factor = odd.contains(Axis.X) && start == 0 ? -sign : sign;
              for (int x = 0; x < half.nx(); x++) {
                to[y * band.nx() + start + x] = factor * from[y % half.ny() * half.nx() + x];
              }
            }
          }
        });
    return new Spectrum(weights, Set.copyOf(odd));
  }

  public Spectrum times(double factor) {
    return new Spectrum(weights.times(factor), odd);
  }
}
