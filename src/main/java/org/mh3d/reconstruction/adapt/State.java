package org.mh3d.reconstruction.adapt;

import java.util.Arrays;
import java.util.Collection;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/**
 * The parameters θ of a scan.
 *
 * @param terms the coefficients of the {@link Terms}
 * @param kept the blocks of those that are fitted
 * @param own by site, the slowing that its source has beyond the scan's; NaN if it has none
 */
record State(double[] terms, Set<ParameterBlock> kept, List<Sites.Site> sites, double[] own) {

  /** One for each source that has any. */
  Collection<Double> ownSlowings() {
    Map<Integer, Double> bySource = new TreeMap<>();
    IntStream.range(0, own.length)
        .filter(s -> !Double.isNaN(own[s]))
        .forEach(s -> bySource.put(sites.get(s).source(), own[s]));
    return bySource.values();
  }

  /** With one more source, which has a slowing of its own. */
  State plus(Sites.Site site, double slowing) {
    return new State(
        terms,
        kept,
        Stream.concat(sites.stream(), Stream.of(site)).toList(),
        DoubleStream.concat(Arrays.stream(own), DoubleStream.of(slowing)).toArray());
  }
}
