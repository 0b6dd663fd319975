package org.mh3d.reconstruction;

import java.util.Optional;
import org.mh3d.base.Volume;

/**
 * What is known of a scan before it is solved.
 *
 * @param corrections the clock, the drive and the state that all frames of its series share
 * @param seriesMean the image of those frames together
 */
public record Prior(Corrections corrections, Optional<Volume> seriesMean) {
  public static final Prior NONE = new Prior(Corrections.NONE, Optional.empty());

  /** For each frame of a series, from the result for their mean. */
  public static Prior ofSeries(Reconstruction mean) {
    return new Prior(mean.corrections(), Optional.of(mean.iron()));
  }
}
