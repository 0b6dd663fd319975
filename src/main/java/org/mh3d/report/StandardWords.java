package org.mh3d.report;

import java.util.List;
import java.util.Locale;
import java.util.stream.Collectors;
import org.mh3d.base.Numbers;
import org.mh3d.base.Vec3;
import org.mh3d.vendor.CalibrationLine;
import org.mh3d.vendor.ScannerBlur;
import org.mh3d.vendor.Standard;

/** A {@link Standard} in the words that the log and its report share. */
public record StandardWords(Standard standard) {
  public static final List<String> COLUMNS =
      List.of("image", "iron_ug", "signal", "reads_ug", "note");

  /** Such as "2.1 × 2.4 mm". */
  public static String width(ScannerBlur blur) {
    Vec3 fwhm = blur.fwhmMm();
    return blur.axes().stream()
        .map(axis -> String.format(Locale.ROOT, "%.2f", fwhm.get(axis)))
        .collect(Collectors.joining(" × ", "", " mm"));
  }

  public List<String> lines() {
    CalibrationLine line = standard.line();
    return List.of(
        "Line: signal = %s × µg %s %s%s. The slope's standard error is %s. A standard's signal is the peak of the blur that fits its image."
            .formatted(
                Numbers.brief(line.slope()),
                line.intercept() < 0 ? "-" : "+",
                Numbers.brief(Math.abs(line.intercept())),
                Double.isNaN(line.rSquared())
                    ? ""
                    : String.format(Locale.ROOT, ", R² = %.5f", line.rSquared()),
                Numbers.percent(standard.slopeError())),
        "Noise: %s a voxel.".formatted(Numbers.brief(standard.deviation())),
        "Limit of detection: %s µg; of quantification: %s µg. They are 3.3 and 10 standard deviations of a blank, for a vial at a known place."
            .formatted(
                Wording.atMost(standard.detectionLimitUg()),
                Wording.atMost(standard.quantificationLimitUg())),
        "Blur: %s wide at half maximum, with the vials' own size; it leaves %s of their signal beyond noise."
            .formatted(width(standard.blur()), Numbers.percent(standard.blur().misfit())));
  }

  /** A row for each standard, under {@link #COLUMNS}. */
  public List<List<?>> rows() {
    CalibrationLine line = standard.line();
    return standard.samples().stream()
        .<List<?>>map(
            own ->
                List.of(
                    own.name(),
                    own.ironUg(),
                    own.signal(),
                    line.ironOf(own.signal()),
                    own.used() ? "" : "off the line; left out"))
        .toList();
  }
}
