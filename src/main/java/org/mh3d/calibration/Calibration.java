package org.mh3d.calibration;

import java.util.List;
import java.util.Optional;
import java.util.OptionalDouble;
import org.mh3d.base.BadInputException;
import org.mh3d.base.Vec3;
import org.mh3d.physics.Tracer;
import org.mh3d.scan.Channel;
import org.mh3d.scan.ReceiveChain;
import org.mh3d.scan.Scanner;

/**
 * All that turns portraits into iron.
 *
 * @param name what messages call it
 * @param chain what the calibration scan said of its receive chain
 * @param ironUg the sample's iron; if empty, images are in arbitrary units
 * @param samplePositionMm where the fit found the sample; empty if phases alone were estimated
 * @param misfit the fit's relative misfit over all channels
 */
public record Calibration(
    String name,
    Scanner scanner,
    ReceiveChain chain,
    Tracer tracer,
    List<Gain> gains,
    OptionalDouble ironUg,
    Optional<Vec3> samplePositionMm,
    double misfit,
    List<String> warnings) {
  public Calibration {
    gains = List.copyOf(gains);
    warnings = List.copyOf(warnings);
  }

  public boolean isQuantitative() {
    return ironUg.isPresent();
  }

  public List<Integer> harmonics() {
    return gains.stream().map(gain -> gain.channel().harmonic()).distinct().sorted().toList();
  }

  public Gain gain(Channel channel) {
    return gains.stream()
        .filter(gain -> gain.channel().equals(channel))
        .findFirst()
        .orElseThrow(
            () ->
                new BadInputException(
                    name
                        + " calibrates harmonics "
                        + harmonics()
                        + "; the scan needs harmonic "
                        + channel.harmonic()
                        + ". Calibrate with it, or leave it out of harmonics."));
  }
}
