package org.mh3d.calibration;

import org.mh3d.scan.Channel;

/**
 * What the receive chain does to one channel. One unit of iron gives the portrait
 * volts·exp(i·phase)·h, where h is the exact PSF.
 *
 * @param volts for each µg, if the calibration is quantitative
 * @param lagRad the tracer's mean lag; portraits are turned by phase + lag, so that their in-phase
 *     part holds the most signal
 * @param misfit this channel's relative misfit in the calibration scan
 */
public record Gain(Channel channel, double volts, double phaseRad, double lagRad, double misfit) {
  /** The phase to take out of a portrait. */
  public double rotationRad() {
    return phaseRad + lagRad;
  }
}
