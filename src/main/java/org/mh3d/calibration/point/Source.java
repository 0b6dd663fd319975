package org.mh3d.calibration.point;

import java.util.Map;
import org.mh3d.base.Axis;
import org.mh3d.base.Vec3;
import org.mh3d.physics.ScannerFields;
import org.mh3d.physics.Tracer;
import org.mh3d.scan.Scanner;

/**
 * A small sample of a tracer.
 *
 * @param positionMm where it seems to be, if the selection field is bent
 * @param drives by axis, a drive over what is stated or mapped there; empty if that is trusted
 * @param spreadMm its standard deviation along each axis; zero for a point
 */
public record Source(Tracer tracer, Vec3 positionMm, Map<Axis, Double> drives, Vec3 spreadMm) {
  /** A sample that spreads over more of the field has lost the detail that tells its tracer. */
  static final double WIDEST_MT = 2;

  /** A point in the drive that is stated or mapped. */
  Source(Tracer tracer, Vec3 positionMm) {
    this(tracer, positionMm, Map.of(), Vec3.ZERO);
  }

  Source with(Tracer other) {
    return new Source(other, positionMm, drives, spreadMm);
  }

  Source at(Vec3 otherMm) {
    return new Source(tracer, otherMm, drives, spreadMm);
  }

  Source withDrives(Map<Axis, Double> others) {
    return new Source(tracer, positionMm, others, spreadMm);
  }

  Source withSpread(Vec3 otherMm) {
    return new Source(tracer, positionMm, drives, otherMm);
  }

  boolean isPoint() {
    return spreadMm.length() == 0;
  }

  /** Whether it is as wide as a fit lets it be. */
  public boolean isTooWide(Scanner scanner) {
    return widthMt(scanner) > 0.99 * WIDEST_MT;
  }

  /** Its largest standard deviation, as a field. */
  double widthMt(Scanner scanner) {
    return Axis.ALL.stream()
        .mapToDouble(axis -> spreadMm.get(axis) * Math.abs(scanner.gradientTeslaPerM().get(axis)))
        .max()
        .orElseThrow();
  }

  boolean isRound() {
    return spreadMm.x() == spreadMm.y() && spreadMm.y() == spreadMm.z();
  }

  /** The scanner whose drives are everywhere as strong as they are here. */
  public Scanner scanner(Scanner stated, ScannerFields fields) {
    return fields
        .localScanner(stated, fields.truePosition(stated, positionMm))
        .withAmplitudes(pass -> pass.amplitudeMt() * drives.getOrDefault(pass.driveAxis(), 1.0));
  }
}
