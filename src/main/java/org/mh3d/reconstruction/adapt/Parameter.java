package org.mh3d.reconstruction.adapt;

import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import org.mh3d.base.Axis;
import org.mh3d.base.Vec3;
import org.mh3d.physics.LocalState;
import org.mh3d.physics.PsfFamily;
import org.mh3d.scan.Pass;
import org.mh3d.scan.Scanner;

/**
 * One way in which a scan may differ from its calibration; 0 means that it does not.
 *
 * @param drive the axis of the drive that it changes, if any
 * @param along the component of that drive
 */
record Parameter(Kind kind, Axis drive, Axis along) {

  enum Kind {
    /** In radians of the drive, and the same everywhere. */
    DELAY(1, 0.15, Math.PI),
    /** See {@link LocalState#slowing}. */
    SLOWING(0.5, 0.7, 3),
    /** The logarithm of the drive's strength. */
    STRENGTH(0.1, 0.12, 0.5),
    /** The drive's part across its axis. */
    TILT(0.07, 0.08, 0.3),
    /** In ℓ, how far across a turning line its axis of rotation lies. */
    AXIS(1, 0.8, 4);

    /** The standard deviation that is expected before a scan is seen. */
    final double prior;

    /** The largest step for which a linear model of it is trusted. */
    final double stride;

    /** Beyond this the model itself is not. */
    final double bound;

    Kind(double prior, double stride, double bound) {
      this.prior = prior;
      this.stride = stride;
      this.bound = bound;
    }
  }

  /**
   * Those that a scanner has. A drive can tilt only towards an axis that is seen, and that rests. A
   * delay shows only in a phase.
   */
  static List<Parameter> of(Scanner scanner, boolean turning, boolean phased) {
    List<Parameter> all =
        new ArrayList<>(
            List.of(
                new Parameter(Kind.DELAY, Axis.Z, Axis.Z),
                new Parameter(Kind.SLOWING, Axis.Z, Axis.Z)));
    for (Axis drive : scanner.passes().stream().map(Pass::driveAxis).distinct().toList()) {
      for (Axis along : Axis.ALL) {
        if (along == drive || (scanner.encodes(along) && !turning)) {
          all.add(new Parameter(along == drive ? Kind.STRENGTH : Kind.TILT, drive, along));
        }
      }
    }
    if (turning) {
      all.add(new Parameter(Kind.AXIS, Axis.Z, Axis.Z));
    }
    return all.stream().filter(parameter -> phased || parameter.kind != Kind.DELAY).toList();
  }

  /** The axis towards which it tilts a drive. */
  Optional<Axis> tilt() {
    return Optional.of(along).filter(axis -> kind == Kind.TILT);
  }

  LocalState changed(LocalState state, double by, Scanner scanner) {
    List<Vec3> drives = new ArrayList<>(state.drives());
    for (int pass = 0; pass < drives.size(); pass++) {
      Vec3 field = drives.get(pass);
      if (scanner.passes().get(pass).driveAxis() == drive && kind == Kind.STRENGTH) {
        drives.set(pass, field.times(Math.exp(by)));
      } else if (scanner.passes().get(pass).driveAxis() == drive && kind == Kind.TILT && by != 0) {
        Vec3 tilted = field.plus(Vec3.of(axis -> axis == along ? by * field.length() : 0));
        drives.set(pass, tilted.times(field.length() / tilted.length()));
      }
    }
    return new LocalState(
        state.delayRad() + (kind == Kind.DELAY ? by : 0),
        state.slowing() + (kind == Kind.SLOWING ? by : 0),
        drives);
  }

  /** The step of its difference quotient. From the calibration's state, one that needs few PSFs. */
  double probe(boolean calibrated) {
    return calibrated && kind == Kind.SLOWING
        ? PsfFamily.SLOWING_STEP
        : calibrated && kind == Kind.STRENGTH ? PsfFamily.STRENGTH_STEP : 0.02 * kind.stride;
  }
}
