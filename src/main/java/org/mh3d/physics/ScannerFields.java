package org.mh3d.physics;

import java.util.Optional;
import org.mh3d.base.Vec3;
import org.mh3d.portrait.Portraits;
import org.mh3d.scan.Channel;
import org.mh3d.scan.Scanner;

/**
 * What is known of a scanner's fields where they are not ideal.
 *
 * @param coil the receive coil's map, if it is not uniform
 */
public record ScannerFields(Optional<CoilMap> coil) {
  public static final ScannerFields IDEAL = of(Optional.empty());

  public static ScannerFields of(Optional<CoilMap> coil) {
    return new ScannerFields(coil);
  }

  /** A receive channel's sensitivity at a position. */
  public Vec3 sensitivity(Scanner scanner, Channel channel, Vec3 positionMm) {
    return coil.isPresent()
        ? coil.get().at(channel.receiver(), positionMm)
        : Vec3.of(axis -> axis == scanner.receiveAxis(channel) ? 1 : 0);
  }

  /** Refuses fields that are not those of a scan. */
  public void requireFits(Portraits portraits) {
    coil.ifPresent(map -> map.requireCovers(portraits));
  }
}
