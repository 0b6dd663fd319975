package org.mh3d.physics;

import java.util.List;
import org.mh3d.base.Axis;
import org.mh3d.base.BadInputException;
import org.mh3d.base.Numbers;
import org.mh3d.scan.Scanner;

/**
 * A tracer's magnetisation per unit of iron: M(b) = Σ share·L(β|b|)·b/|b| at equilibrium. It
 * relaxes towards that with τ = τ₀/√(1 + factor·ξ^power), where ξ = β|b| of the first core size.
 *
 * @param cores the core sizes, the one that governs relaxation first; shares add up to 1
 * @param relaxationUs τ₀; 0 for none
 */
public record Tracer(List<Core> cores, double relaxationUs, Law law) {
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
      474e3 * Math.PI / 6 * 1e-27 / (1.380649e-23 * 300) * 1e-3;

  /** One size class. */
  public record Core(double diameterNm, double share) {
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

  /** A tracer that relaxes by the usual law. */
  public Tracer(List<Core> cores, double relaxationUs) {
    this(cores, relaxationUs, Law.USUAL);
  }

  /** The same particles in another state, such as bound to tissue. */
  public Tracer withRelaxation(double us) {
    return new Tracer(cores, us, law);
  }

  /** One core size that follows the field at once. */
  public static Tracer ideal(double diameterNm) {
    return new Tracer(List.of(new Core(diameterNm, 1)), 0);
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

  /** The β that sets the detail in the harmonics: a mean in which large cores count most. */
  public double detailBetaPerMt() {
    double cubes = 0;
    double squares = 0;
    for (Core core : cores) {
      double beta = core.betaPerMt();
      cubes += core.share * beta * beta * beta;
      squares += core.share * beta * beta;
    }
    return cubes / squares;
  }

  /** ℓ = 1/(βG), the tracer's length scale on an axis; infinite along a field-free line. */
  public double lengthMm(Scanner scanner, Axis axis) {
    return 1 / (detailBetaPerMt() * Math.abs(scanner.gradientTeslaPerM().get(axis)));
  }
}
