package org.mh3d.physics;

import java.util.List;
import java.util.Optional;
import java.util.OptionalDouble;
import org.mh3d.base.Axis;
import org.mh3d.base.BadInputException;
import org.mh3d.base.Numbers;
import org.mh3d.base.math.Langevin;
import org.mh3d.physics.dynamics.Dynamics;
import org.mh3d.scan.Scanner;

/**
 * A tracer's magnetisation per unit of iron: M(b) = Σ share·L(β|b|)·b/|b| at equilibrium. It
 * relaxes towards that with τ = τ₀/√(1 + factor·ξ^power), where ξ = β|b| of the first core size.
 * Populations with {@link Dynamics} depart from that equilibrium by themselves, and τ₀ is then only
 * what a source lags beyond them.
 *
 * @param cores the core sizes, the one that governs relaxation first; shares add up to 1
 * @param relaxationUs τ₀; 0 for none
 * @param discrepancy what the calibration's sample showed beyond all that
 */
public record Tracer(
    List<Core> cores, double relaxationUs, Law law, Optional<Discrepancy> discrepancy) {
  /** How a field shortens the relaxation time. The form is empirical, and so are its constants. */
  public record Law(double factor, double power) {
    public static final Law USUAL = new Law(0.126, 1.72);

    public Law {
      if (!(factor >= 0 && power > 0 && Double.isFinite(factor + power))) {
        throw new BadInputException(
            "A relaxation law needs a factor of 0 or more and a positive power; this one has "
                + Numbers.brief(factor)
                + " and "
                + Numbers.brief(power)
                + ".");
      }
    }
  }

  /** Magnetite's 474 kA/m times a sphere's π/6, over k·T at 300 K: β in 1/mT for each nm³. */
  private static final double BETA_PER_CUBIC_NM =
      474e3 * Math.PI / 6 * 1e-27 / Tracer.THERMAL * 1e-3;

  /** k·T at 300 K, in J. */
  private static final double THERMAL = 1.380649e-23 * 300;

  /** Water's, in Pa·s. */
  private static final double VISCOSITY = 1e-3;

  /**
   * One population of particles.
   *
   * @param share of the iron
   * @param dynamics empty if it follows the field at once
   * @param signal its share of the signal that a calibration saw, if that was noted
   */
  public record Core(
      double diameterNm, double share, Optional<Dynamics> dynamics, OptionalDouble signal) {
    public Core(double diameterNm, double share) {
      this(diameterNm, share, Optional.empty(), OptionalDouble.empty());
    }

    public Core(double diameterNm, double share, Dynamics dynamics) {
      this(diameterNm, share, Optional.of(dynamics), OptionalDouble.empty());
    }

    /** Fixed cores with an anisotropy in J/m³. */
    public static Core fixed(double diameterNm, double share, double anisotropy) {
      return new Core(
          diameterNm,
          share,
          new Dynamics(Dynamics.Mechanism.NEEL, anisotropy * volume(diameterNm) / THERMAL));
    }

    /** Particles that turn in water. */
    public static Core turning(double diameterNm, double share, double hydrodynamicNm) {
      return new Core(
          diameterNm,
          share,
          new Dynamics(
              Dynamics.Mechanism.BROWN, 3e6 * VISCOSITY * volume(hydrodynamicNm) / THERMAL));
    }

    /** In m³. */
    private static double volume(double diameterNm) {
      return Math.PI / 6 * Math.pow(diameterNm * 1e-9, 3);
    }

    /** Of fixed cores, in J/m³. */
    public double anisotropy() {
      return dynamics.orElseThrow().measure() * THERMAL / volume(diameterNm);
    }

    /** Of particles that turn, if they are in water. */
    public double hydrodynamicNm() {
      return Math.cbrt(dynamics.orElseThrow().measure() * THERMAL / (3e6 * VISCOSITY * volume(1)));
    }

    public Core withShare(double other) {
      return new Core(diameterNm, other, dynamics, signal);
    }

    public Core withSignal(double other) {
      return new Core(diameterNm, share, dynamics, OptionalDouble.of(other));
    }

    public static Core ofBeta(double betaPerMt, double share) {
      return new Core(Math.cbrt(betaPerMt / BETA_PER_CUBIC_NM), share);
    }

    /** β = m/kT, in 1/mT. */
    public double betaPerMt() {
      return BETA_PER_CUBIC_NM * diameterNm * diameterNm * diameterNm;
    }
  }

  public Tracer {
    cores = List.copyOf(cores);
    if (cores.isEmpty()
        || !cores.stream().allMatch(core -> core.diameterNm > 0 && core.share >= 0)) {
      throw new BadInputException("A tracer needs a positive core diameter and no negative share.");
    }
    if (!(relaxationUs >= 0)) {
      throw new BadInputException(
          "A relaxation time cannot be " + Numbers.brief(relaxationUs) + " µs.");
    }
  }

  public Tracer(List<Core> cores, double relaxationUs, Law law) {
    this(cores, relaxationUs, law, Optional.empty());
  }

  public Tracer with(Discrepancy other) {
    return new Tracer(cores, relaxationUs, law, Optional.of(other));
  }

  /** A tracer that relaxes by the usual law. */
  public Tracer(List<Core> cores, double relaxationUs) {
    this(cores, relaxationUs, Law.USUAL);
  }

  /** The same particles in another state, such as bound to tissue. */
  public Tracer withRelaxation(double us) {
    return new Tracer(cores, us, law, discrepancy);
  }

  /** The same cores, following the field at once. */
  public Tracer instant() {
    return new Tracer(
        cores.stream()
            .map(core -> new Core(core.diameterNm, core.share, Optional.empty(), core.signal))
            .toList(),
        0);
  }

  /** One core size that follows the field at once. */
  public static Tracer ideal(double diameterNm) {
    return new Tracer(List.of(new Core(diameterNm, 1)), 0);
  }

  /** The same populations, with shares that add up to 1. */
  public static List<Core> normalised(List<Core> cores) {
    double total = cores.stream().mapToDouble(Core::share).sum();
    return cores.stream().map(core -> core.withShare(core.share / total)).toList();
  }

  /** Whether some population has dynamics of its own. */
  public boolean hasDynamics() {
    return cores.stream().anyMatch(core -> core.dynamics.isPresent());
  }

  /** Whether its harmonics have a part out of phase with the drive. */
  public boolean lags() {
    return relaxationUs > 0 || hasDynamics() || discrepancy.isPresent();
  }

  /** The equilibrium |M| in a field of this size. */
  public double magnetisation(double fieldMt) {
    double sum = 0;
    for (Core core : cores) {
      sum += core.share * Langevin.of(core.betaPerMt() * fieldMt);
    }
    return sum;
  }

  /** τ in a field of this size. */
  public double relaxationUsAt(double fieldMt) {
    return relaxationUs
        / Math.sqrt(1 + law.factor * Math.pow(cores.get(0).betaPerMt() * fieldMt, law.power));
  }

  /** The β of the largest cores, which give the finest detail. */
  public double sharpestBetaPerMt() {
    return cores.stream().mapToDouble(Core::betaPerMt).max().orElseThrow();
  }

  /** The β that sets the detail in the harmonics: a mean that is weighted by the signal. */
  public double detailBetaPerMt() {
    double sum = 0;
    double signals = 0;
    for (Core core : cores) {
      double beta = core.betaPerMt();
      double signal = core.signal.orElse(core.share * beta * beta);
      sum += signal * beta;
      signals += signal;
    }
    return sum / signals;
  }

  /** ℓ = 1/(βG), the tracer's length scale on an axis; infinite along a field-free line. */
  public double lengthMm(Scanner scanner, Axis axis) {
    return 1 / (detailBetaPerMt() * Math.abs(scanner.gradientTeslaPerM().get(axis)));
  }
}
