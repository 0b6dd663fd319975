package org.mh3d.command.support;

import java.util.Arrays;
import java.util.Locale;
import org.mh3d.command.option.Values;
import org.mh3d.vendor.OutlineRule;

/** The option that names a published rule. */
public final class OutlineChoice {
  private static final String OPTION = "outline";

  private OutlineChoice() {}

  /** From max:0.5, max:50%, sd:5, fwhm:3 or diameter:12. */
  public static OutlineRule parse(String typed) {
    String[] parts = typed.strip().toLowerCase(Locale.ROOT).split("\\s*:\\s*", 2);
    OutlineRule.Kind kind =
        Arrays.stream(OutlineRule.Kind.values())
            .filter(known -> parts.length == 2 && known.toString().equals(parts[0]))
            .findFirst()
            .orElseThrow(
                () ->
                    Values.refusal(
                        OPTION,
                        typed,
                        "give a rule and its value, as in max:0.5, sd:5, fwhm:3 or diameter:12"));
    boolean share = kind == OutlineRule.Kind.MAX;
    boolean percent = share && parts[1].endsWith("%");
    String unit = percent ? "%" : kind == OutlineRule.Kind.DIAMETER ? "mm" : "";
    double value =
        Values.number(OPTION, parts[1].replaceFirst("\\s*" + unit + "$", "")) / (percent ? 100 : 1);
    if (!(value > 0) || (share && value >= 1)) {
      throw Values.refusal(
          OPTION,
          typed,
          share
              ? "give a share of the peak between 0 and 1, as in max:0.5"
              : "give a value above 0");
    }
    return new OutlineRule(kind, value);
  }
}
