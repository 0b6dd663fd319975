package org.mh3d.registration;

import java.util.List;
import org.mh3d.base.Affine;

/**
 * Which source each marker is, and the turn and shift that follow.
 *
 * @param sources for each marker, an index into the sources
 * @param motion from the sources' coordinates to the markers'
 * @param errorsMm for each marker, how far from it its source lands
 */
public record Match(List<Integer> sources, Affine motion, List<Double> errorsMm) {
  public Match {
    sources = List.copyOf(sources);
    errorsMm = List.copyOf(errorsMm);
  }

  public double rmsMm() {
    return Math.sqrt(errorsMm.stream().mapToDouble(error -> error * error).average().orElse(0));
  }

  /** The marker with the largest error, from 0. */
  int worst() {
    return errorsMm.indexOf(errorsMm.stream().max(Double::compare).orElseThrow());
  }
}
