package org.mh3d.workflow;

import java.util.List;
import java.util.Optional;
import java.util.OptionalDouble;
import org.mh3d.base.Axis;
import org.mh3d.base.BadInputException;
import org.mh3d.base.GridAxis;
import org.mh3d.base.Planes;
import org.mh3d.base.Shape;
import org.mh3d.base.Vec3;
import org.mh3d.calibration.Calibration;
import org.mh3d.io.ScanOptions;
import org.mh3d.physics.Tracer;
import org.mh3d.portrait.Portrait;
import org.mh3d.portrait.PortraitGrid;
import org.mh3d.portrait.Portraits;
import org.mh3d.scan.Scanner;

/** Stands for the scan where PSFs are asked for a scanner and a field of view alone. */
final class ImaginedScan {
  /** Unless the user says, the selection field changes by this much over the field of view. */
  private static final double USUAL_SPAN_MT = 20;

  /** A raster this fine leaves the choice of the mesh to the tracer. */
  private static final int POSITIONS = 101;

  private ImaginedScan() {}

  /** For a saved calibration, or for an ideal tracer in the scanner that the user describes. */
  static Calibrated of(CalibrationRequest request, Optional<Vec3> spanMm) {
    if (request.fitsTracer()) {
      throw new BadInputException(
          "core_diameter=fit needs a scan to fit the tracer to. Give scan, or core_diameter in nm.");
    }
    List<Integer> named = request.filter().settings().harmonics();
    ScanOptions values = request.filter().scanner();
    Calibration known;
    if (request.known().isPresent() || request.file().isPresent()) {
      known = CalibrationStage.saved(request);
      PortraitSource.refuseScannerValues(values, known.name(), known.scanner());
    } else {
      known =
          Calibration.ideal(
              values.scannerFor(
                  "With no scan, core_diameter", Math.max(1, values.receiveAxes().size())),
              Tracer.ideal(request.coreDiameterNm().orElseThrow(CalibrationRequest::missing)),
              named.isEmpty() ? PortraitSource.USUAL_HARMONICS : named);
    }
    return of(known, named.isEmpty() ? known.harmonics() : named, spanMm);
  }

  /** Its portraits have a grid and no pixels. */
  static Calibrated of(Calibration known, List<Integer> harmonics, Optional<Vec3> spanMm) {
    Scanner scanner = known.scanner();
    double[][] positions = new double[Axis.ALL.size()][];
    for (Axis axis : Axis.ALL) {
      double span =
          spanMm
              .map(given -> given.get(axis))
              .orElse(USUAL_SPAN_MT / Math.abs(scanner.gradientTeslaPerM().get(axis)));
      positions[axis.index()] =
          scanner.encodes(axis) && span > 0
              ? GridAxis.centred(0, span / (POSITIONS - 1), POSITIONS).positions()
              : new double[1];
    }
    Axis slabAxis =
        Axis.ALL.stream()
            .filter(axis -> !scanner.encodes(axis))
            .findFirst()
            .orElse(scanner.passes().get(0).driveAxis());
    Planes none = Planes.zeros(new Shape(0, 0, 0));
    Portraits outline =
        new Portraits(
            known.name(),
            scanner,
            known.chain(),
            new PortraitGrid(positions[0], positions[1], positions[2], slabAxis),
            known.gains().stream()
                .map(gain -> new Portrait(gain.channel(), none, null, 0, 0))
                .toList(),
            OptionalDouble.empty(),
            List.of());
    return new Calibrated(outline.select(harmonics), known);
  }
}
