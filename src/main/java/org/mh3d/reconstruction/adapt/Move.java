package org.mh3d.reconstruction.adapt;

import java.util.Arrays;
import java.util.Map;
import org.mh3d.reconstruction.Mesh;

/**
 * New states for some sites.
 *
 * @param values by site and parameter
 * @param points iron by voxel that fits them better than the solver's; empty if there is none
 */
record Move(Sites sites, double[][] values, Map<Integer, Double> points) {
  /** For those of some sites that are kept. */
  static Move of(Sites sites, double[][] values, int[] kept, Mesh mesh) {
    return new Move(
        sites.only(kept, mesh),
        Arrays.stream(kept).mapToObj(s -> values[s]).toArray(double[][]::new),
        Map.of());
  }

  Move from(Map<Integer, Double> start) {
    return new Move(sites, values, start);
  }
}
