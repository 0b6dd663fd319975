package org.mh3d.report.study;

import java.util.List;
import java.util.Optional;
import org.mh3d.base.Vec3;
import org.mh3d.measure.Interval;
import org.mh3d.measure.Portion;

/**
 * The iron of one region in one frame. A figure that is not known is NaN.
 *
 * @param frame from 0
 * @param volumeMm3 of an organ as it was drawn
 * @param placeMm of a source that was found, by which it is known again on another day
 * @param portions by calibration, if there were several
 */
public record Amount(
    String region,
    int frame,
    double timeS,
    double ironUg,
    Optional<Interval> interval,
    double detectionLimitUg,
    double volumeMm3,
    Optional<Vec3> placeMm,
    List<Portion> portions,
    String note) {
  /** The region of all the iron in the image, but for the markers'. */
  public static final String WHOLE = "whole animal";

  public double lowUg() {
    return interval.map(Interval::low).orElse(Double.NaN);
  }

  public double highUg() {
    return interval.map(Interval::high).orElse(Double.NaN);
  }

  Amount named(String name) {
    return new Amount(
        name, frame, timeS, ironUg, interval, detectionLimitUg, volumeMm3, placeMm, portions, note);
  }

  /** In this frame, a source that the animal has on other days only. */
  Amount missing(String name, double limitUg) {
    return new Amount(
        name,
        frame,
        timeS,
        0,
        Optional.empty(),
        limitUg,
        Double.NaN,
        Optional.empty(),
        List.of(),
        "not found");
  }
}
