package org.mh3d.reconstruction.mhad;

import org.mh3d.base.BadInputException;
import org.mh3d.base.Numbers;

/**
 * How the native image is made.
 *
 * @param lambda the weight of the curvature (exact kernel) or of the image's square (Fourier form)
 * @param restoreTails whether each line's lost constant is estimated; if not, its ends average zero
 */
public record MhadSettings(MhadKernel kernel, double lambda, boolean restoreTails) {
  /** This lambda damps what the scan cannot tell, and blurs a point source by under 1%. */
  public static final MhadSettings DEFAULT = new MhadSettings(MhadKernel.EXACT, 1e-4, true);

  public MhadSettings {
    if (!(lambda > 0)) {
      throw new BadInputException(
          "MHAD needs a lambda above 0, not " + Numbers.brief(lambda) + ".");
    }
  }

  public MhadSettings withKernel(MhadKernel other) {
    return new MhadSettings(other, lambda, restoreTails);
  }
}
