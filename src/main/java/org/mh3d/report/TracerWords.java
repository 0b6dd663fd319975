package org.mh3d.report;

import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.function.ToDoubleFunction;
import java.util.stream.Collectors;
import org.mh3d.base.Numbers;
import org.mh3d.calibration.Calibration;
import org.mh3d.physics.Tracer;
import org.mh3d.physics.dynamics.Dynamics;

/** A fitted tracer in a chemist's words. */
public final class TracerWords {
  /** A kind of particle that gives less of the signal is not named; the data hardly fix it. */
  private static final double NOTABLE = 0.05;

  private TracerWords() {}

  public static String of(Tracer tracer) {
    return tracer.hasDynamics() ? mixture(tracer) : empirical(tracer);
  }

  /** What was fitted to a scan that had no calibration; empty for any other calibration. */
  public static Optional<String> fittedToScan(Calibration found) {
    if (!found.isFittedToScan()) {
      return Optional.empty();
    }
    String drives =
        found.scanner().passes().stream()
            .filter(pass -> found.driveAtSampleMt().containsKey(pass.driveAxis()))
            .map(
                pass ->
                    "a drive of %s mT on %s"
                        .formatted(
                            Numbers.brief(
                                found.driveAtSampleMt().getOrDefault(pass.driveAxis(), 0.0)),
                            pass.driveAxis()))
            .distinct()
            .collect(Collectors.joining(", "));
    return Optional.of(
        "%s; %s; each harmonic's gain and phase"
            .formatted(of(found.tracer()), drives.isEmpty() ? "the drive as stated" : drives));
  }

  private static String empirical(Tracer tracer) {
    String cores =
        tracer.cores().stream()
            .map(
                core ->
                    Numbers.brief(core.diameterNm())
                        + " nm"
                        + (tracer.cores().size() > 1
                            ? " (" + Numbers.percent(core.share()) + ")"
                            : ""))
            .collect(Collectors.joining(", "));
    Tracer.Law law = tracer.law();
    return "cores of "
        + cores
        + (tracer.relaxationUs() > 0
            ? ", relaxation " + Numbers.brief(tracer.relaxationUs()) + " µs"
            : "")
        + (tracer.relaxationUs() == 0 || law.equals(Tracer.Law.USUAL)
            ? ""
            : " (its law: factor %s, power %s)"
                .formatted(Numbers.brief(law.factor()), Numbers.brief(law.power())));
  }

  /**
   * Single populations trade against their neighbours, and iron that gives no signal is unseen. So
   * only means over the signal are given, roughly.
   */
  private static String mixture(Tracer tracer) {
    List<String> kinds = new ArrayList<>();
    for (Dynamics.Mechanism mechanism : Dynamics.Mechanism.values()) {
      List<Tracer.Core> cores =
          tracer.cores().stream()
              .filter(
                  core -> core.dynamics().map(own -> own.mechanism() == mechanism).orElse(false))
              .toList();
      double share = cores.stream().mapToDouble(TracerWords::weight).sum();
      if (share >= NOTABLE) {
        long sizeNm = Math.round(mean(cores, Tracer.Core::diameterNm));
        kinds.add(
            "%d%% from cores near %d nm that ".formatted(5 * Math.round(20 * share), sizeNm)
                + (mechanism == Dynamics.Mechanism.NEEL
                    ? "relax within (Néel, near %d kJ/m³)"
                        .formatted(Math.round(mean(cores, Tracer.Core::anisotropy) / 1000))
                    : "turn in the fluid (Brown, like %d nm particles in water)"
                        .formatted(Math.round(mean(cores, Tracer.Core::hydrodynamicNm)))));
      }
    }
    return "a tracer whose signal comes about " + String.join(" and ", kinds);
  }

  private static double weight(Tracer.Core core) {
    return core.signal().orElse(core.share());
  }

  private static double mean(List<Tracer.Core> cores, ToDoubleFunction<Tracer.Core> value) {
    return cores.stream().mapToDouble(core -> weight(core) * value.applyAsDouble(core)).sum()
        / cores.stream().mapToDouble(TracerWords::weight).sum();
  }
}
