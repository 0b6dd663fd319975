package org.mh3d.report;

import java.util.Optional;
import java.util.OptionalDouble;
import org.mh3d.measure.Interval;
import org.mh3d.measure.Measurement;

/**
 * One region in one frame, as measured.
 *
 * @param region its place among the regions of its {@link Findings}, from 0
 * @param frame from 0
 * @param interval empty where the image's record does not allow one
 * @param detectionLimit at that place; NaN likewise
 */
public record Source(
    int region,
    int frame,
    Measurement measurement,
    Optional<Interval> interval,
    OptionalDouble relaxationUs,
    double detectionLimit) {
  public boolean mayBeNothing() {
    return interval.filter(Interval::mayBeNothing).isPresent();
  }
}
