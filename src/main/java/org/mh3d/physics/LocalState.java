package org.mh3d.physics;

import java.util.List;
import org.mh3d.base.Vec3;
import org.mh3d.scan.Scanner;

/**
 * What may differ from place to place in one scan, measured from the calibration's state.
 *
 * @param delayRad how much later the signal comes, as an angle of the drive
 * @param slowing how much longer the tracer takes to relax, on the scale of {@link #slowness}
 * @param drives for each pass, the drive field over the amplitude that the scan states
 */
public record LocalState(double delayRad, double slowing, List<Vec3> drives) {

  /** Up to this ωτ a PSF changes in step with τ, and beyond it with the logarithm. */
  private static final double KNEE = 0.25;

  public LocalState {
    drives = List.copyOf(drives);
  }

  /** The calibration's tracer in the stated drive. */
  public static LocalState nominal(Scanner scanner) {
    return new LocalState(
        0,
        0,
        scanner.passes().stream()
            .map(pass -> Vec3.of(axis -> axis == pass.driveAxis() ? 1 : 0))
            .toList());
  }

  /** ln(1 + 4ωτ): a scale on which equal steps change a PSF about equally. */
  public static double slowness(Tracer tracer, Scanner scanner) {
    return Math.log1p(tracer.relaxationUs() / kneeUs(scanner));
  }

  /** A tracer's τ₀ after some slowing. */
  public static double relaxationUs(Tracer tracer, Scanner scanner, double slowing) {
    return slowing == 0
        ? tracer.relaxationUs()
        : Math.max(0, Math.expm1(slowness(tracer, scanner) + slowing) * kneeUs(scanner));
  }

  private static double kneeUs(Scanner scanner) {
    return KNEE * 1e6 / (2 * Math.PI * scanner.driveFrequencyHz().orElse(PsfTable.NOMINAL_HZ));
  }
}
