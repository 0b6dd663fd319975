package org.mh3d.reconstruction.adapt;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import java.util.Set;
import java.util.stream.IntStream;
import org.mh3d.base.Axis;
import org.mh3d.base.Planes;
import org.mh3d.base.Vec3;
import org.mh3d.base.math.Significance;
import org.mh3d.physics.LocalState;
import org.mh3d.reconstruction.Corrections;
import org.mh3d.reconstruction.Corrections.Quantity;
import org.mh3d.reconstruction.Debiasing;
import org.mh3d.reconstruction.Fit;
import org.mh3d.reconstruction.Uncertainty;
import org.mh3d.reconstruction.adapt.Parameter.Kind;
import org.mh3d.reconstruction.forward.PortraitModel;
import org.mh3d.scan.Pass;
import org.mh3d.scan.Scanner;
import org.mh3d.solve.Solution;

/**
 * Reads a finished fit off, in the user's terms.
 *
 * @param adapted if not, the parameters were only judged
 */
record Reading(JointFit joint, boolean adapted) {
  /** A change is named if it is significant, and this share of its prior's deviation. */
  private static final double NOTABLE = 0.1;

  /**
   * How a field shortens τ is known only in the calibration's state. That leaves this relative
   * error in a signal for each unit of slowing, which no fit can see.
   */
  private static final double LAW_ERROR = 0.06;

  /**
   * The posterior is for sources of a fixed shape. An image's give way, which doubles a variance.
   */
  static final double FREE_SHAPE = 2;

  Fit fit(Clock clock) {
    boolean empty = joint.solver.pieces() == 0;
    Debiasing debiased = Debiasing.of(joint.solver);
    Solution solution = debiased.solution();
    Planes residual = joint.withQuadrature(debiased.residual());
    Remainder left = new Remainder(family().portraits, joint.solver, residual);
    return new Fit(
        model().with(model().portraits(), joint.model.psfs()),
        joint.solver.objective(),
        joint.model::ironAt,
        Optional.of(new Fit.Start(joint.solver, solution)),
        empty || !adapted ? clock.corrections() : corrections(clock),
        empty ? List.of() : sites(solution.image()),
        empty
            ? MatchedFilter.turned(joint.model.untilted(), family(), residual).peaks(model().mesh())
            : modelErrors(left),
        empty
            ? Optional.empty()
            : Optional.of(left.goodness(model(), joint.posterior().local.sites.all())));
  }

  private List<Uncertainty.Site> sites(Planes image) {
    Posterior posterior = joint.posterior();

    int slowing = family().terms.parameter(Kind.SLOWING);
    // Points may hide as much as their μ. A field's is far under the noise.
    double[][] errors =
        (joint.solver.hasField() ? new Posterior(posterior.local, 1) : posterior).signalErrors();
    List<Uncertainty.Site> sites = new ArrayList<>();
    for (int s = 0; s < errors.length; s++) {
      Sites.Site site = posterior.local.sites.all().get(s);
      List<Double> covariances = new ArrayList<>();
      for (int other = 0; other <= s; other++) {
        covariances.add(
            FREE_SHAPE * errors[s][other]
                + LAW_ERROR
                    * LAW_ERROR
                    * posterior.valueAt(s, slowing)
                    * posterior.valueAt(other, slowing));
      }
      // A relaxation time is given if the scan has at least halved its prior's doubt.
      boolean told =
          adapted
              && scanner().driveFrequencyHz().isPresent()
              && posterior.deviation(s, slowing) < Kind.SLOWING.prior / 2;
      double unit = 1 / joint.model.strengths()[joint.model.zoneOf(site)];
      sites.add(
          new Uncertainty.Site(
              centre(s),
              site.reachMm(),
              unit
                  * Math.max(
                      Float.MIN_NORMAL, Arrays.stream(site.voxels()).mapToDouble(image::get).sum()),
              unit * site.cropped(image, model().mesh()),
              told ? relaxationUs(posterior.valueAt(s, slowing)) : Double.NaN,
              unit * posterior.local.irons[s] / posterior.local.signals[s],
              covariances));
    }
    return sites;
  }

  /** The residual around each site, and the peaks of the null experiment. */
  private List<Uncertainty.ModelError> modelErrors(Remainder left) {
    Posterior posterior = joint.posterior();
    List<Uncertainty.ModelError> errors =
        new ArrayList<>(left.modelErrors(model(), posterior.local.sites.all()));
    errors.addAll(posterior.local.turned().peaks(model().mesh()));
    return errors;
  }

  private Corrections corrections(Clock clock) {
    Posterior posterior = joint.posterior();
    List<Parameter> parameters = family().terms.parameters;
    List<Corrections.Change> changes = new ArrayList<>();
    Set<String> warnings = new LinkedHashSet<>();
    double delay = clock.delayRad();
    for (int p = 0; p < parameters.size(); p++) {
      Kind kind = parameters.get(p).kind();
      if (kind == Kind.DELAY) {
        delay = posterior.valueAt(0, p);
      } else if (kind == Kind.AXIS) {
        axisWarning(posterior.valueAt(0, p)).ifPresent(warnings::add);
      } else {
        for (int s = 0; s < posterior.local.sites.count(); s++) {
          double size = Math.abs(posterior.valueAt(s, p));
          if (size > NOTABLE * kind.prior
              && size > Significance.DEVIATIONS * posterior.deviation(s, p)) {
            changes.add(change(parameters.get(p), s, posterior.valueAt(s, p)));
            atBound(kind, size).or(() -> otherState(kind)).ifPresent(warnings::add);
          }
        }
      }
    }
    double[] terms = joint.model.state().terms();
    return new Corrections(
        delay,
        clock.reversed(),
        changes.stream().distinct().toList(),
        List.copyOf(warnings),
        Arrays.stream(terms).allMatch(term -> term == 0)
            ? List.of()
            : Arrays.stream(terms).boxed().toList());
  }

  private Optional<String> axisWarning(double lengths) {
    Axis across = model().mesh().turning().orElseThrow().acrossAxis();
    return Math.abs(lengths) < NOTABLE * Kind.AXIS.prior
        ? Optional.empty()
        : Optional.of(
            String.format(
                Locale.ROOT,
                "The axis of rotation of %s lies at %s = %.2f mm in the magnet's frame, not at 0. The 3D image allows for that, and counts its positions from the axis.",
                model().portraits().name(),
                across,
                lengths * model().mesh().lengthsMm().get(across)));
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
    List<Parameter> parameters = family().terms.parameters;
    return IntStream.range(0, parameters.size())
        .filter(p -> parameters.get(p).kind() == Kind.TILT && parameters.get(p).drive() == drive)
        .mapToDouble(p -> joint.posterior().valueAt(site, p))
        .reduce(0, Math::hypot);
  }

  /** A lag says nothing of the populations that have fallen silent in another state. */
  private Optional<String> otherState(Kind kind) {
    return Optional.of(
            "The tracer of some sources differs from the calibration's, as it does in cells. Their iron may be far too low, since particles that no longer follow the drive give no signal. A calibration in that state would mend it; give it beside this one.")
        .filter(any -> kind == Kind.SLOWING && model().calibration().tracer().hasDynamics());
  }

  private static Optional<String> atBound(Kind kind, double size) {
    if (size < kind.bound - NOTABLE * kind.prior) {
      return Optional.empty();
    }
    return Optional.of(
        kind == Kind.SLOWING
            ? "The tracer's relaxation time reached the bound of its fit, so amounts may be wrong. It may be immobilised, or another tracer than the calibration's; calibrate with a sample in that state."
            : "The drive's "
                + (kind == Kind.TILT ? "tilt" : "strength")
                + " reached the bound of its fit, so amounts may be wrong. Check the drive's amplitude and axis, and that the calibration is of this tracer; or give drive_field.");
  }

  private ParametricModel family() {
    return joint.model.family();
  }

  private PortraitModel model() {
    return family().nominal;
  }

  private Scanner scanner() {
    return model().portraits().scanner();
  }

  private Vec3 centre(int site) {
    return joint.posterior().local.sites.all().get(site).trueCentreMm(model());
  }

  private double relaxationUs(double slowing) {
    return LocalState.relaxationUs(model().calibration().tracer(), scanner(), slowing);
  }
}
