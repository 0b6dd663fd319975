package org.mh3d.command.stage;

import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Optional;
import org.mh3d.base.BadInputException;
import org.mh3d.base.Numbers;
import org.mh3d.command.option.Values;
import org.mh3d.physics.Tracer;

/** Reads the populations and the relaxation law of a tracer to simulate. */
final class TracerSetup {
  /**
   * Smaller cores give no harmonics to speak of; such a number is likely a decimal comma's second
   * half.
   */
  private static final double SMALLEST_CORE_NM = 6;

  private static final String ANISOTROPY = "anisotropy";
  private static final String HYDRODYNAMIC = "hydrodynamic_diameter";

  private TracerSetup() {}

  static List<Tracer.Core> cores(
      String diameters,
      Optional<String> typedShares,
      Optional<String> anisotropy,
      Optional<String> hydrodynamic) {
    List<Double> sizes = Values.numbers("core_diameter", diameters);
    if (!sizes.stream().allMatch(size -> size >= SMALLEST_CORE_NM)) {
      throw Values.refusal(
          "core_diameter",
          diameters,
          "give sizes in nm from 6 up, with a decimal point and commas only between sizes");
    }
    List<Double> shares =
        typedShares
            .map(text -> Values.numbers("core_shares", text))
            .orElse(Collections.nCopies(sizes.size(), 1.0));
    if (shares.size() != sizes.size() || !shares.stream().allMatch(share -> share > 0)) {
      throw Values.refusal(
          "core_shares",
          typedShares.orElse(""),
          "give a number above 0 for each of the " + sizes.size() + " core diameter(s)");
    }
    List<Double> anisotropies = forEach(ANISOTROPY, anisotropy.orElse("0"), sizes.size());
    List<Double> coated = forEach(HYDRODYNAMIC, hydrodynamic.orElse("0"), sizes.size());
    List<Tracer.Core> cores = new ArrayList<>();
    for (int i = 0; i < sizes.size(); i++) {
      cores.add(core(sizes.get(i), shares.get(i), anisotropies.get(i), coated.get(i)));
    }
    return Tracer.normalised(cores);
  }

  private static List<Double> forEach(String option, String typed, int count) {
    List<Double> values = Values.numbers(option, typed);
    if ((values.size() != 1 && values.size() != count)
        || values.stream().anyMatch(value -> value < 0)) {
      throw Values.refusal(
          option,
          typed,
          "give one number of 0 or more, or one for each of the " + count + " core diameter(s)");
    }
    return values.size() == count ? values : Collections.nCopies(count, values.get(0));
  }

  private static Tracer.Core core(double nm, double share, double kilojoules, double coatedNm) {
    String cores = "the cores of " + Numbers.brief(nm) + " nm";
    if (kilojoules > 0 && coatedNm > 0) {
      throw new BadInputException(
          "Give %s an %s or a %s, and 0 for the other. For particles of both kinds, list the size twice."
              .formatted(cores, ANISOTROPY, HYDRODYNAMIC));
    }
    if (coatedNm > 0 && coatedNm < nm) {
      throw Values.refusal(
          HYDRODYNAMIC, Numbers.brief(coatedNm), "give at least the size of " + cores);
    }
    try {
      if (kilojoules > 0) {
        return Tracer.Core.fixed(nm, share, 1000 * kilojoules);
      }
      return coatedNm > 0 ? Tracer.Core.turning(nm, share, coatedNm) : new Tracer.Core(nm, share);
    } catch (BadInputException e) {
      throw new BadInputException(
          "%s Lower the %s of %s."
              .formatted(
                  e.getMessage(),
                  kilojoules > 0 ? ANISOTROPY + " (kJ/m³)" : HYDRODYNAMIC + " (nm)",
                  cores),
          e);
    }
  }

  static Tracer.Law law(String text) {
    List<Double> constants = Values.numbers("relaxation_law", text);
    if (constants.size() != 2) {
      throw Values.refusal("relaxation_law", text, "give a factor and a power, such as 0.126,1.72");
    }
    return new Tracer.Law(constants.get(0), constants.get(1));
  }
}
