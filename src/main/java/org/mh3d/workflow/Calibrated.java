package org.mh3d.workflow;

import java.util.ArrayList;
import java.util.List;
import java.util.stream.Stream;
import org.mh3d.calibration.Calibration;
import org.mh3d.portrait.AngleView;
import org.mh3d.portrait.Portraits;

/** Portraits as recorded, and the calibration that covers all their harmonics. */
public record Calibrated(Portraits portraits, Calibration calibration) {
  /** Both with the drive that the calibration's sample showed. */
  Calibrated asDriven() {
    return new Calibrated(
        portraits.withScanner(calibration.driven(portraits.scanner())), calibration.asDriven());
  }

  public List<String> warnings() {
    return Stream.concat(portraits.warnings().stream(), calibration.warnings().stream())
        .distinct()
        .toList();
  }

  /**
   * With those that bear on a solve: too few angles, an offset axis, a coil map on one side only.
   */
  List<String> warningsWith(FieldRequest fields) {
    List<String> warnings = new ArrayList<>(warnings());
    AngleView.coverage(portraits).ifPresent(warnings::add);

    if (calibration.isQuantitative() && calibration.withCoilMap() != fields.coil().isPresent()) {
      warnings.add(
          calibration.name()
              + (calibration.withCoilMap()
                  ? " was fitted with a coil map, and none is given here, so amounts may be wrong. Give the same map as coil."
                  : " was fitted with no coil map, so amounts are right only if the map is 1 where its sample lay. Calibrate with the same coil."));
    }
    return warnings;
  }
}
