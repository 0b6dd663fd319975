package org.mh3d.portrait;

import java.util.function.UnaryOperator;
import org.jspecify.annotations.Nullable;
import org.mh3d.base.BadInputException;
import org.mh3d.base.Numbers;
import org.mh3d.base.Planes;
import org.mh3d.scan.Channel;

/**
 * One channel's complex amplitude d at each focus position, in volts and in scanner axes (columns
 * x, rows y, planes z). With the drive written B·cos θ, the signal holds Re(d·exp(i·(kθ +
 * rotation))). NaN marks a missing value.
 *
 * @param inPhase the real part of d
 * @param quadrature its imaginary part; null if the user deleted it
 * @param rotationRad the phase that has been taken out; 0 as recorded
 * @param noiseVolts the white noise a pixel, in either part, that would match the recording's noise
 *     in smooth features; 0 if unknown
 */
public record Portrait(
    Channel channel,
    Planes inPhase,
    @Nullable Planes quadrature,
    double rotationRad,
    double noiseVolts) {
  /** Phases closer than this are the same: a stored phase may have been rounded. */
  private static final double SAME_PHASE_RAD = 1e-5;

  /** The same data with another phase taken out. */
  public Portrait rotatedTo(double phaseRad) {
    double turn = Math.IEEEremainder(phaseRad - rotationRad, 2 * Math.PI);
    if (Math.abs(turn) < SAME_PHASE_RAD) {
      return this;
    }
    if (quadrature == null && Math.PI - Math.abs(turn) > SAME_PHASE_RAD) {
      throw new BadInputException(
          "Harmonic "
              + channel.harmonic()
              + " has no quadrature channel, so its phase cannot be turned from "
              + Numbers.brief(Math.toDegrees(rotationRad))
              + "° to the calibration's "
              + Numbers.brief(Math.toDegrees(phaseRad))
              + "°. Keep both of its channels, delete both, or build the portraits with this calibration.");
    }
    float cos = (float) Math.cos(turn);
    float sin = (float) Math.sin(turn);
    return quadrature == null
        ? new Portrait(channel, inPhase.times(cos), null, phaseRad, noiseVolts)
        : new Portrait(
            channel,
            inPhase.combined(cos, sin, quadrature),
            quadrature.combined(cos, -sin, inPhase),
            phaseRad,
            noiseVolts);
  }

  /** The same channel with both its parts changed alike. */
  public Portrait map(UnaryOperator<Planes> change) {
    return new Portrait(
        channel,
        change.apply(inPhase),
        quadrature == null ? null : change.apply(quadrature),
        rotationRad,
        noiseVolts);
  }

  /** The same data under another channel's name. */
  Portrait as(Channel other) {
    return new Portrait(other, inPhase, quadrature, rotationRad, noiseVolts);
  }
}
