package org.mh3d.reconstruction;

import java.util.List;
import java.util.Optional;
import org.mh3d.base.Axis;
import org.mh3d.base.Vec3;

/**
 * How a scan was found to differ from its calibration; the image allows for all of it.
 *
 * @param delayRad how much later its signal comes, as an angle of the drive
 * @param reversed whether its polarity is
 * @param changes those that are beyond doubt, at the larger sources first
 * @param terms the fit's values for the whole scan, from which a fit of one of its frames starts
 */
public record Corrections(
    double delayRad,
    boolean reversed,
    List<Change> changes,
    List<String> warnings,
    List<Double> terms) {

  public static final Corrections NONE = new Corrections(0, false, List.of(), List.of(), List.of());

  /** What may differ from place to place. */
  public enum Quantity {
    /** The tracer's τ₀. */
    RELAXATION_US,
    /** The drive over the stated or mapped one. */
    DRIVE_STRENGTH,
    /** The angle between them. */
    DRIVE_TILT_DEG
  }

  /**
   * One quantity at one place.
   *
   * @param drive the axis of the drive that it is of, where the scan has several
   */
  public record Change(Quantity quantity, Optional<Axis> drive, Vec3 centreMm, double value) {}
}
