package org.mh3d.reconstruction.timedomain;

import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.apache.commons.math3.complex.Complex;
import org.mh3d.base.Axis;
import org.mh3d.base.GridAxis;
import org.mh3d.base.Planes;
import org.mh3d.base.Vec3;
import org.mh3d.calibration.Calibration;
import org.mh3d.calibration.Gain;
import org.mh3d.physics.PsfKind;
import org.mh3d.physics.PsfTable;
import org.mh3d.portrait.Portrait;
import org.mh3d.portrait.Portraits;
import org.mh3d.reconstruction.Mesh;
import org.mh3d.scan.Channel;
import org.mh3d.scan.Scanner;

/**
 * The calibration's gains for a tracer that follows the field at once. A real tracer's mean lag and
 * damping become part of the receive chain.
 */
final class ChainGains {
  /** The damping is averaged over the drive's reach and so many length scales. */
  private static final double REACH = 4;

  private static final int OFFSETS = 24;

  private ChainGains() {}

  /** Volts in the recording for a unit of each channel's equilibrium PSF. */
  static Map<Channel, Complex> of(Portraits recorded, Calibration calibration, Mesh mesh) {
    Scanner scanner = recorded.scanner();
    double[][] offsets =
        Axis.ALL.stream()
            .map(
                axis ->
                    scanner.encodes(axis)
                        ? new GridAxis(
                                0,
                                (mesh.excursionsMm().get(axis) + REACH * mesh.lengthsMm().get(axis))
                                    / OFFSETS,
                                OFFSETS)
                            .positions()
                        : new double[] {0})
            .toArray(double[][]::new);
    List<PsfTable.Samples> lagging =
        PsfTable.sample(
            PsfKind.EXACT, scanner, calibration.tracer(), recorded.harmonics(), offsets);
    List<PsfTable.Samples> instant =
        PsfTable.sample(
            PsfKind.EXACT, scanner, calibration.tracer().instant(), recorded.harmonics(), offsets);
    Map<Channel, Complex> gains = new HashMap<>();
    for (Portrait portrait : recorded.channels()) {
      Channel channel = portrait.channel();
      Gain gain = calibration.gain(channel);
      Vec3 coil = Vec3.of(axis -> axis == scanner.receiveAxis(channel) ? 1 : 0);
      Planes ideal = instant.get(channel.pass()).psf(channel.harmonic(), coil, 0);
      double damping =
          lagging.get(channel.pass()).psf(channel.harmonic(), coil, gain.lagRad()).dot(ideal)
              / Math.max(Double.MIN_NORMAL, ideal.dot(ideal));
      gains.put(
          channel,
          new Complex(0, gain.rotationRad())
              .exp()
              .multiply(gain.volts() * damping)
              .multiply(calibration.excess(recorded, channel)));
    }
    return gains;
  }
}
