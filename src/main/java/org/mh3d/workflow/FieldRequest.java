package org.mh3d.workflow;

import java.util.Optional;
import org.mh3d.io.image.CoilMaps;
import org.mh3d.physics.ScannerFields;
import org.mh3d.scan.Scanner;

/**
 * The measured fields that stand in for ideal ones.
 *
 * @param coil the receive coil's sensitivity
 */
public record FieldRequest(Optional<InputImage> coil) {
  boolean isIdeal() {
    return coil.isEmpty();
  }

  ScannerFields read(Scanner scanner) {
    return ScannerFields.of(coil.map(map -> CoilMaps.read(map.image(), scanner)));
  }
}
