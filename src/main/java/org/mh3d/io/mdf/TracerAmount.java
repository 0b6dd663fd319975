package org.mh3d.io.mdf;

import java.util.List;
import java.util.Locale;
import java.util.OptionalDouble;
import java.util.Set;

/** The iron that /tracer declares. */
final class TracerAmount {
  static final double UG_PER_MOL = 55.845e6;

  private TracerAmount() {}

  /** Empty unless every tracer's amount is given, in moles of iron. */
  static OptionalDouble ironUg(Fields fields, List<String> warnings) {
    double[] litres = fields.numbersOrUnknown("/tracer/volume");
    double[] molar = fields.numbersOrUnknown("/tracer/concentration");
    double moles = 0;
    for (int i = 0; i < litres.length && litres.length == molar.length; i++) {
      moles += litres[i] * molar[i];
    }
    if (!(moles > 0) || !Double.isFinite(moles * UG_PER_MOL)) {
      return OptionalDouble.empty();
    }
    for (String solute : fields.source().texts("/tracer/solute")) {
      if (!Set.of("fe", "iron", "").contains(solute.trim().toLowerCase(Locale.ROOT))) {
        warnings.add(
            fields.name()
                + " gives its tracer in moles of \""
                + solute
                + "\", not of Fe, so its iron is unknown; for a calibration give calibration_ug.");
        return OptionalDouble.empty();
      }
    }
    return OptionalDouble.of(moles * UG_PER_MOL);
  }
}
