package org.mh3d.physics.field;

import java.util.Collections;
import java.util.Comparator;
import java.util.Optional;
import org.mh3d.base.Axis;
import org.mh3d.base.BadInputException;
import org.mh3d.base.Numbers;
import org.mh3d.base.Vec3;
import org.mh3d.scan.Pass;
import org.mh3d.scan.Scanner;

/** Fits measured fields, and refuses those that are not of a scan's scanner. */
public final class FieldChecks {
  /** A stated drive or gradient is that of the real field at the centre to well within this. */
  private static final double SAME_SIZE = 0.2;

  private static final double USUAL_SIZE = 0.03;

  /** The cosine of the largest tilt of a drive at the centre, 20°. */
  private static final double ALIGNED = 0.94;

  /** Sizes in the ratio of a unit's prefix, to within a factor of 1.5, are in the wrong unit. */
  private static final double NEAR_DECADE = 0.18;

  private FieldChecks() {}

  /** A drive at its peak, in mT, signed so that it points along its pass's axis. */
  public static FittedField drive(Probes probes, Scanner scanner) {
    FittedField field = FittedField.of(probes);
    Axis axis = mainAxis(field);
    Vec3 centre = field.at(middle(field));
    Optional<Pass> driven =
        scanner.passes().stream().filter(pass -> pass.driveAxis() == axis).findFirst();
    if (driven.isEmpty() || Math.abs(centre.get(axis)) < ALIGNED * centre.length()) {
      throw new BadInputException(
          "The drive_field %s is %s mT at the centre, but the scan has %s. Check the table's axes, and that it is of this drive coil."
              .formatted(probes.name(), centre, scanner.describe()));
    }
    double ratio = Math.abs(centre.get(axis)) / driven.get().amplitudeMt();
    if (Math.abs(ratio - 1) > SAME_SIZE) {
      throw new BadInputException(
          "The drive_field %s is %s mT at the centre, but the scan's drive amplitude is %s mT. %s"
              .formatted(
                  probes.name(),
                  Numbers.brief(Math.abs(centre.get(axis))),
                  Numbers.brief(driven.get().amplitudeMt()),
                  isDecades(ratio)
                      ? "Check its unit: it must be mT, unless a column names another."
                      : "Scale it to the drive's peak in this scan; an rms value is 0.71 of that."));
    }
    FittedField signed = field.times(Math.signum(centre.get(axis)));
    return Math.abs(ratio - 1) < USUAL_SIZE
        ? signed
        : signed.warning(
            "The drive_field %s is %s mT at the centre, and the scan states %s mT. The former is used; if it was probed at another amplitude, scale it."
                .formatted(
                    probes.name(),
                    Numbers.brief(Math.abs(centre.get(axis))),
                    Numbers.brief(driven.get().amplitudeMt())));
  }

  /** The axis along which a coil's field points in the middle. */
  public static Axis mainAxis(FittedField field) {
    Vec3 centre = field.at(middle(field));
    return Collections.max(
        Axis.ALL, Comparator.comparingDouble(axis -> Math.abs(centre.get(axis))));
  }

  /** The selection field with the focus at the origin, in mT. */
  public static FittedField selection(Probes probes, Scanner scanner) {
    FittedField field = FittedField.of(probes);
    Vec3 stated = scanner.gradientTeslaPerM();
    Vec3 middle = middle(field);
    double wrong = 0;
    double[] diagonal = new double[3];
    for (Axis along : Axis.ALL) {
      if (scanner.encodes(along) && !(probes.components().contains(along) && field.spans(along))) {
        throw new BadInputException(
            "The selection_field %s needs the component b%s, at several positions along %s."
                .formatted(probes.name(), along, along));
      }
      Vec3 step = Vec3.of(axis -> axis == along ? 1e-3 * field.radiusMm() : 0);
      Vec3 slope =
          field
              .at(middle.plus(step))
              .minus(field.at(middle.minus(step)))
              .times(0.5 / step.length());
      diagonal[along.index()] = slope.get(along);
      wrong =
          Math.hypot(
              wrong, slope.minus(Vec3.of(axis -> axis == along ? stated.get(axis) : 0)).length());
    }
    Vec3 found = Vec3.of(axis -> diagonal[axis.index()]);
    if (wrong > SAME_SIZE * stated.length()) {
      throw new BadInputException(
          "The selection_field %s has the gradient %s T/m at the centre, but the scan has %s T/m. %s"
              .formatted(
                  probes.name(),
                  found,
                  stated,
                  isDecades(found.length() / stated.length())
                      ? "Check its units: they must be mm and mT, unless a column names others."
                      : "Check its axes and signs, and that it was probed at this scan's setting."));
    }
    Vec3 offset = field.at(Vec3.ZERO);
    if (offset.length() > SAME_SIZE * stated.length() * field.radiusMm()) {
      throw new BadInputException(
          "The selection_field %s is %s mT at the origin, where it should vanish. Give positions from the scanner's centre, and probe with the focus there."
              .formatted(probes.name(), offset));
    }
    return wrong < USUAL_SIZE * stated.length()
        ? field
        : field.warning(
            "The selection_field %s has the gradient %s T/m at the centre, and the scan states %s T/m. The former is used; if it was probed at another setting, scale it."
                .formatted(probes.name(), found, stated));
  }

  /** A receive coil's sensitivity in any unit, scaled to be 1 along its axis in the middle. */
  public static FittedField coil(Probes probes, Scanner scanner) {
    if (scanner.receiverCount() > 1) {
      throw new BadInputException(
          "The coil table %s describes one coil, and the scan has %s receive channels. Give an image with a frame for each, or read one channel."
              .formatted(probes.name(), scanner.receiverCount()));
    }
    FittedField field = FittedField.of(probes);
    Axis axis = mainAxis(field);
    if (scanner.passes().stream().anyMatch(pass -> pass.receiveAxes().get(0) != axis)) {
      throw new BadInputException(
          "The coil %s points along %s at the centre, but the scan has %s. Check the table's axes, and receive_axes."
              .formatted(probes.name(), axis, scanner.describe()));
    }
    double centre = field.at(middle(field)).get(axis);
    if (Math.abs(centre)
        < 0.02
            * probes.readings().stream()
                .mapToDouble(reading -> reading.value().length())
                .average()
                .orElseThrow()) {
      throw new BadInputException(
          "The coil "
              + probes.name()
              + " senses next to nothing at the centre; check that it is the receive coil's field.");
    }
    return field.times(1 / centre);
  }

  /** The scanner's centre, if that was probed. */
  private static Vec3 middle(FittedField field) {
    return field.covers(Vec3.ZERO) ? Vec3.ZERO : field.centreMm();
  }

  private static boolean isDecades(double ratio) {
    double decades = Math.log10(ratio);
    return Math.rint(decades) != 0 && Math.abs(decades - Math.rint(decades)) < NEAR_DECADE;
  }
}
