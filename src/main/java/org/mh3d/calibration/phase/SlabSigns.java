package org.mh3d.calibration.phase;

import java.util.List;
import java.util.function.Function;
import java.util.function.IntConsumer;
import java.util.stream.IntStream;
import org.apache.commons.math3.complex.Complex;
import org.mh3d.base.Axis;
import org.mh3d.base.Planes;
import org.mh3d.base.Vec3;
import org.mh3d.base.math.Robust;
import org.mh3d.physics.PsfKind;
import org.mh3d.physics.PsfTable;
import org.mh3d.physics.Tracer;
import org.mh3d.portrait.Portrait;
import org.mh3d.portrait.Portraits;
import org.mh3d.scan.Channel;
import org.mh3d.scan.Pass;

/**
 * Settles the π ambiguity where there is one slab, and so no slope along the drive. A receive chain
 * turns by less than 90° from one harmonic to the next, which leaves one sign for each channel.
 */
final class SlabSigns {
  /** A field across the drive, in drive amplitudes, at which a PSF is all tail. */
  private static final double FAR = 3;

  private SlabSigns() {}

  /**
   * Whether the portraits have one pass, one slab across its drive, and the third harmonic along
   * it.
   */
  static boolean suit(Portraits portraits) {
    Pass pass = portraits.scanner().firstPass();
    return portraits.scanner().passes().size() == 1
        && portraits.grid().along(pass.driveAxis()).length == 1
        && pass.receiveAxes().contains(pass.driveAxis())
        && portraits.harmonics().contains(3)
        && portraits.channels().size() == portraits.harmonics().size() * pass.receiveAxes().size();
  }

  /** For each channel, whether its sign is wrong. */
  static boolean[] reversed(Portraits portraits, Tracer tracer) {
    Pass pass = portraits.scanner().firstPass();
    List<Channel> names = portraits.channels().stream().map(Portrait::channel).toList();
    boolean[] reversed = continuous(portraits);
    Function<Channel, Planes> signed =
        channel ->
            portraits
                .channels()
                .get(names.indexOf(channel))
                .inPhase()
                .withoutGaps()
                .times(reversed[names.indexOf(channel)] ? -1 : 1);
    IntConsumer flip =
        receiver ->
            IntStream.range(0, reversed.length)
                .filter(c -> names.get(c).receiver() == receiver)
                .forEach(c -> reversed[c] = !reversed[c]);

    int along = pass.receiveAxes().indexOf(pass.driveAxis());
    float[] third = signed.apply(new Channel(0, along, 3)).flat();
    // Most of a slab is in the third harmonic's tails, which have one sign at any depth.
    if (Robust.median(third.length, i -> third[i]) * tailOfThird(portraits, tracer) < 0) {
      flip.accept(along);
    }
    for (int receiver = 0; receiver < pass.receiveAxes().size(); receiver++) {
      // The magnetisation has no curl, so a harmonic across the drive is a slope of the one below
      // along it.
      double evidence = 0;
      for (int harmonic : portraits.harmonics()) {
        if (receiver != along && portraits.harmonics().contains(harmonic - 1)) {
          evidence +=
              signed
                  .apply(new Channel(0, receiver, harmonic))
                  .dot(
                      Signs.slope(
                          portraits,
                          signed.apply(new Channel(0, along, harmonic - 1)),
                          pass.receiveAxes().get(receiver)));
        }
      }
      if (evidence < 0) {
        flip.accept(receiver);
      }
    }
    return reversed;
  }

  /**
   * The signs that keep each receive channel's phase, less any known transfer function, near the
   * last harmonic's.
   */
  private static boolean[] continuous(Portraits portraits) {
    boolean[] reversed = new boolean[portraits.channels().size()];
    double[] last = new double[portraits.scanner().receiverCount()];
    for (int c = 0; c < reversed.length; c++) {
      Portrait portrait = portraits.channels().get(c);
      Channel channel = portrait.channel();
      double phase =
          portrait.rotationRad()
              - portraits
                  .chain()
                  .response(channel.receiver(), channel.harmonic())
                  .map(Complex::getArgument)
                  .orElse(0.0);
      reversed[c] = Math.cos(phase - last[channel.receiver()]) < 0;
      last[channel.receiver()] = phase + (reversed[c] ? Math.PI : 0);
    }
    return reversed;
  }

  private static double tailOfThird(Portraits portraits, Tracer tracer) {
    Pass pass = portraits.scanner().firstPass();
    Axis across =
        pass.driveAxis().others().stream()
            .filter(portraits.scanner()::encodes)
            .findFirst()
            .orElse(pass.driveAxis());
    double mm =
        FAR * pass.amplitudeMt() / Math.abs(portraits.scanner().gradientTeslaPerM().get(across));
    Vec3 offset = Vec3.of(axis -> axis == across ? mm : 0);
    return new PsfTable(
            PsfKind.EXACT,
            portraits.scanner(),
            0,
            tracer,
            List.of(3),
            new double[] {offset.get(pass.driveAxis())},
            offset)
        .at(new double[][] {{offset.x()}, {offset.y()}, {offset.z()}})
        .psf(3, Vec3.of(axis -> axis == pass.driveAxis() ? 1 : 0), 0)
        .flat()[0];
  }
}
