package org.mh3d.physics;

import java.util.ArrayList;
import java.util.List;
import org.mh3d.base.Vec3;
import org.mh3d.scan.Scanner;

/**
 * What may differ from place to place in one scan.
 *
 * @param relaxationUs the tracer's τ₀
 * @param drives for each pass, the drive field over the amplitude that the scan states
 */
public record LocalState(double relaxationUs, List<Vec3> drives) {
  public LocalState {
    drives = List.copyOf(drives);
  }

  /** The calibration's tracer in the stated drive. */
  public static LocalState nominal(Scanner scanner, Tracer tracer) {
    return new LocalState(
        tracer.relaxationUs(),
        scanner.passes().stream()
            .map(pass -> Vec3.of(axis -> axis == pass.driveAxis() ? 1 : 0))
            .toList());
  }

  public LocalState withRelaxation(double us) {
    return new LocalState(us, drives);
  }

  public LocalState withDrive(int pass, Vec3 drive) {
    List<Vec3> changed = new ArrayList<>(drives);
    changed.set(pass, drive);
    return new LocalState(relaxationUs, changed);
  }
}
