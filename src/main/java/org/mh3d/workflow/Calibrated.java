package org.mh3d.workflow;

import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.mh3d.calibration.Calibration;
import org.mh3d.portrait.AngleView;
import org.mh3d.portrait.Portraits;

/**
 * Portraits as recorded, and the calibration that covers all their harmonics.
 *
 * @param further those of the other tracers, if there are several
 */
public record Calibrated(Portraits portraits, Calibration calibration, List<Calibration> further) {
  /** Of one tracer. */
  public Calibrated(Portraits portraits, Calibration calibration) {
    this(portraits, calibration, List.of());
  }

  List<Calibration> all() {
    return Stream.concat(Stream.of(calibration), further.stream()).toList();
  }

  /** The calibrations' files, without folder or extension; none if there is one tracer. */
  List<String> tracerNames() {
    List<String> names =
        all().stream().map(each -> Titles.stem(Titles.fileName(each.name()))).toList();
    return IntStream.range(0, further.isEmpty() ? 0 : names.size())
        .mapToObj(
            i ->
                names.get(i)
                    + (Collections.frequency(names, names.get(i)) > 1 ? " " + (i + 1) : ""))
        .toList();
  }

  /** Both with the drive that the calibration's sample showed. */
  Calibrated asDriven() {
    return new Calibrated(
        portraits.withScanner(calibration.driven(portraits.scanner())), calibration.asDriven());
  }

  public List<String> warnings() {
    return Stream.concat(
            portraits.warnings().stream(), all().stream().flatMap(each -> each.warnings().stream()))
        .distinct()
        .toList();
  }

  /**
   * With those that bear on a solve: too few angles, an offset axis, a coil map on one side only.
   */
  List<String> warningsWith(FieldRequest fields) {
    List<String> warnings = new ArrayList<>(warnings());
    AngleView.coverage(portraits).ifPresent(warnings::add);
    for (Calibration each : all()) {
      if (each.isQuantitative() && each.withCoilMap() != fields.coil().isPresent()) {
        warnings.add(
            each.name()
                + (each.withCoilMap()
                    ? " was fitted with a coil map, and none is given here, so amounts may be wrong. Give the same map as coil."
                    : " was fitted with no coil map, so amounts are right only if the map is 1 where its sample lay. Calibrate with the same coil."));
      }
    }
    return warnings;
  }
}
