package org.mh3d.reconstruction.adapt;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import java.util.Set;
import org.mh3d.base.Axis;
import org.mh3d.base.Grid;
import org.mh3d.base.Planes;
import org.mh3d.base.Vec3;
import org.mh3d.physics.LocalState;
import org.mh3d.reconstruction.Corrections;
import org.mh3d.reconstruction.Corrections.Quantity;
import org.mh3d.reconstruction.Uncertainty;
import org.mh3d.reconstruction.adapt.Parameter.Kind;
import org.mh3d.reconstruction.forward.PortraitModel;
import org.mh3d.scan.Pass;
import org.mh3d.scan.Scanner;

/** Reads off what a {@link StateFit} saw last. */
record Reading(PortraitModel model, Verdict seen) {

  /** A change is named if it is this many standard deviations, and a tenth of its prior's. */
  static final double CLEAR = 3;

  private static final double NOTABLE = 0.1;

  /**
   * How a field shortens τ is known only in the calibration's state; so much for each unit of
   * slowing.
   */
  private static final double LAW_ERROR = 0.04;

  /** A calibration that hardly relaxes tells nothing of that. */
  private static final double UNKNOWN_LAW_ERROR = 0.06;

  /** A relaxation time is given if the scan has at least halved its prior's doubt. */
  private static final double TOLD = 0.5;

  /** Where the states were only judged, none is told. */
  List<Uncertainty.Site> sites(Planes image, boolean adapted) {
    Grid grid = model.mesh().grid();
    List<Uncertainty.Site> sites = new ArrayList<>();
    int slowing = seen.parameters().stream().map(Parameter::kind).toList().indexOf(Kind.SLOWING);
    for (int s = 0; s < seen.sites().count(); s++) {
      Sites.Site site = seen.sites().all().get(s);
      double signal = seen.local().signals[s];
      boolean told =
          adapted
              && scanner().driveFrequencyHz().isPresent()
              && seen.estimate().deviation(s, slowing) < TOLD * Kind.SLOWING.prior;
      sites.add(
          new Uncertainty.Site(
              centre(s),
              site.reachMm(),
              site.iron(),
              Arrays.stream(site.voxels())
                  .filter(voxel -> !model.mesh().shows(grid.at(voxel)))
                  .mapToDouble(image::get)
                  .sum(),
              told ? relaxationUs(seen.values()[s][slowing]) : Double.NaN,
              Math.hypot(seen.estimate().signalError(s), lawError() * seen.values()[s][slowing]),
              seen.estimate().unexplained[s] / signal,
              seen.local().irons[s] / signal));
    }
    return sites;
  }

  Corrections corrections(Clock clock) {
    List<Corrections.Change> changes = new ArrayList<>();
    Set<String> warnings = new LinkedHashSet<>();
    double delay = clock.delayRad();
    for (int p = 0; p < seen.parameters().size(); p++) {
      Parameter parameter = seen.parameters().get(p);
      if (parameter.kind() == Kind.DELAY) {
        delay = seen.estimate().kept.contains(Kind.DELAY) ? seen.values()[0][p] : 0;
        continue;
      }
      if (parameter.kind() == Kind.AXIS) {
        axisWarning(seen.values()[0][p]).ifPresent(warnings::add);
        continue;
      }
      for (int s = 0; s < seen.sites().count(); s++) {
        double size = Math.abs(seen.values()[s][p]);
        if (size
            > Math.max(CLEAR * seen.estimate().deviation(s, p), NOTABLE * parameter.kind().prior)) {
          changes.add(change(parameter, s, seen.values()[s][p]));
          if (size > 0.98 * parameter.kind().bound) {
            warnings.add(atBound(parameter.kind()));
          }
        }
      }
    }
    return new Corrections(
        delay, clock.reversed(), changes.stream().distinct().toList(), List.copyOf(warnings));
  }

  private Optional<String> axisWarning(double lengths) {
    Axis across = model.mesh().turning().orElseThrow().acrossAxis();
    return Math.abs(lengths) < NOTABLE * Kind.AXIS.prior
        ? Optional.empty()
        : Optional.of(
            String.format(
                Locale.ROOT,
                "The axis of rotation of %s lies at %s = %.2f mm in the magnet's frame, not at 0. The 3D image allows for that, and counts its positions from the axis.",
                model.portraits().name(),
                across,
                lengths * model.mesh().lengthsMm().get(across)));
  }

  private Corrections.Change change(Parameter parameter, int site, double value) {
    boolean several = scanner().passes().stream().map(Pass::driveAxis).distinct().count() > 1;
    Optional<Axis> drive = Optional.of(parameter.drive()).filter(axis -> several);
    return switch (parameter.kind()) {
      case STRENGTH ->
          new Corrections.Change(Quantity.DRIVE_STRENGTH, drive, centre(site), Math.exp(value));
      case TILT ->
          new Corrections.Change(
              Quantity.DRIVE_TILT_DEG,
              drive,
              centre(site),
              Math.toDegrees(Math.atan(tilt(site, parameter.drive()))));
      case SLOWING, DELAY, AXIS ->
          new Corrections.Change(
              Quantity.RELAXATION_US, Optional.empty(), centre(site), relaxationUs(value));
    };
  }

  private double tilt(int site, Axis drive) {
    double tilt = 0;
    for (int p = 0; p < seen.parameters().size(); p++) {
      Parameter other = seen.parameters().get(p);
      tilt =
          Math.hypot(
              tilt,
              other.kind() == Kind.TILT && other.drive() == drive ? seen.values()[site][p] : 0);
    }
    return tilt;
  }

  private static String atBound(Kind kind) {
    return kind == Kind.SLOWING
        ? "The tracer's relaxation time reached the bound of its fit, so amounts may be wrong. It may be immobilised, or another tracer than the calibration's; calibrate with a sample in that state."
        : "The drive's "
            + (kind == Kind.TILT ? "tilt" : "strength")
            + " reached the bound of its fit, so amounts may be wrong. Check the drive's amplitude and axis, and that the calibration is of this tracer; or give drive_field.";
  }

  private double lawError() {
    return LocalState.slowness(model.calibration().tracer(), scanner()) < Kind.SLOWING.prior
        ? UNKNOWN_LAW_ERROR
        : LAW_ERROR;
  }

  private Scanner scanner() {
    return model.portraits().scanner();
  }

  private Vec3 centre(int site) {
    return model.fields().truePosition(scanner(), seen.sites().all().get(site).centreMm());
  }

  private double relaxationUs(double slowing) {
    return LocalState.relaxationUs(model.calibration().tracer(), scanner(), slowing);
  }
}
