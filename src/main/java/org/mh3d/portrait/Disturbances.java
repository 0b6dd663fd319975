package org.mh3d.portrait;

import java.math.BigDecimal;
import java.math.MathContext;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.Collectors;
import org.mh3d.base.Axis;
import org.mh3d.base.Numbers;

/**
 * What a recording held besides iron and white noise, and what was done about it.
 *
 * @param bursts how many were mended before filtering
 * @param badRepeats the periods at a stop, or visits to it, that were left out
 * @param wanderAxis where harmonics wander, the axis of the sweeps. Each line of the portraits
 *     along it then has an unknown level, in every channel and both parts, on which a fit must not
 *     rely
 * @param wanderVolts the standard deviation of that level, the largest among the channels where it
 *     stands out
 * @param noiseFactor by how much the noise at the scale of a PSF exceeds that from sample to
 *     sample, at most; the channels' noise figures include it
 * @param focusLagPeriods how far the focus ran behind its stated path; 0 if that did no harm
 */
public record Disturbances(
    int bursts,
    int badRepeats,
    Optional<Axis> wanderAxis,
    double wanderVolts,
    double noiseFactor,
    double focusLagPeriods) {
  public static final Disturbances NONE = new Disturbances(0, 0, Optional.empty(), 0, 1, 0);

  /** Those of the difference of two scans. */
  public Disturbances and(Disturbances other) {
    return new Disturbances(
        bursts + other.bursts,
        badRepeats + other.badRepeats,
        wanderAxis.or(other::wanderAxis),
        Math.hypot(wanderVolts, other.wanderVolts),
        Math.max(noiseFactor, other.noiseFactor),
        focusLagPeriods);
  }

  /** The same for a fit that takes the lines' levels as they are. */
  public Disturbances withoutWander() {
    return withWander(Optional.empty(), 0);
  }

  public Disturbances withWander(Optional<Axis> axis, double volts) {
    return new Disturbances(bursts, badRepeats, axis, volts, noiseFactor, focusLagPeriods);
  }

  /** What was done, in words; empty if nothing. */
  public List<String> sentences() {
    List<String> sentences = new ArrayList<>();
    if (bursts > 0) {
      sentences.add(
          bursts == 1
              ? "The recording holds a burst; mended from the periods around it."
              : "The recording holds " + bursts + " bursts; mended from the periods around them.");
    }
    if (badRepeats > 0) {
      sentences.add(
          badRepeats == 1
              ? "One reading disagrees with the other repeats of its stop; left out."
              : badRepeats + " readings disagree with the other repeats of their stops; left out.");
    }
    if (wanderAxis.isPresent()) {
      sentences.add(
          "The harmonics wander by "
              + roughly(wanderVolts)
              + " V or more; the level of each line along "
              + wanderAxis.get()
              + " is fitted with the iron.");
    }
    if (noiseFactor > 1) {
      sentences.add(
          "The noise is correlated, and up to "
              + roughly(noiseFactor)
              + " times as strong at the scale of a source as from sample to sample; weighed as such.");
    }
    if (focusLagPeriods != 0) {
      sentences.add(
          "The focus runs "
              + roughly(Math.abs(focusLagPeriods))
              + (focusLagPeriods > 0 ? " periods behind" : " periods ahead of")
              + " its stated path; corrected.");
    }
    return sentences;
  }

  /** The sentences as indented lines, to follow a line of the log. */
  public String summary() {
    return sentences().stream().map(sentence -> "\n  " + sentence).collect(Collectors.joining());
  }

  /** The same as record keys with their values; empty if nothing was done. */
  public Map<String, String> values() {
    Map<String, String> values = new LinkedHashMap<>();
    if (bursts > 0) {
      values.put("bursts_mended", Integer.toString(bursts));
    }
    if (badRepeats > 0) {
      values.put("repeats_left_out", Integer.toString(badRepeats));
    }
    if (wanderAxis.isPresent()) {
      values.put("wander_volts", roughly(wanderVolts));
    }
    if (noiseFactor > 1) {
      values.put("noise_factor", roughly(noiseFactor));
    }
    if (focusLagPeriods != 0) {
      values.put("focus_lag_periods", roughly(focusLagPeriods));
    }
    return values;
  }

  private static String roughly(double value) {
    return Numbers.brief(BigDecimal.valueOf(value).round(new MathContext(2)).doubleValue());
  }
}
