package org.mh3d.report;

import java.util.List;
import java.util.Optional;
import java.util.OptionalDouble;
import org.mh3d.measure.Interval;
import org.mh3d.measure.Measurement;
import org.mh3d.measure.Portion;

/**
 * One region in one frame, as measured.
 *
 * @param region its place among the regions of its {@link Findings}, from 0
 * @param frame from 0
 * @param interval empty where the image's record does not allow one
 * @param detectionLimit at that place; NaN likewise
 * @param portions by calibration; none if there was only one, or if there is no interval
 */
public record Source(
    int region,
    int frame,
    Measurement measurement,
    Optional<Interval> interval,
    OptionalDouble relaxationUs,
    double detectionLimit,
    List<Portion> portions) {
  public boolean mayBeNothing() {
    return interval.filter(Interval::mayBeNothing).isPresent();
  }
}
