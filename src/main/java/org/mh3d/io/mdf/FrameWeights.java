package org.mh3d.io.mdf;

import java.util.List;
import java.util.Map;
import java.util.TreeMap;

/**
 * The share of each stored frame in the signal: the mean of the foreground less that of the
 * background.
 *
 * @param frames ascending
 */
record FrameWeights(int[] frames, double[] weights) {
  static FrameWeights of(List<Integer> foreground, List<Integer> background) {
    Map<Integer, Double> shares = new TreeMap<>();
    for (int frame : foreground) {
      shares.put(frame, 1.0 / foreground.size());
    }
    for (int frame : background) {
      shares.put(frame, -1.0 / background.size());
    }
    FrameWeights result = new FrameWeights(new int[shares.size()], new double[shares.size()]);
    int next = 0;
    for (Map.Entry<Integer, Double> share : shares.entrySet()) {
      result.frames[next] = share.getKey();
      result.weights[next++] = share.getValue();
    }
    return result;
  }

  boolean subtracts() {
    for (double weight : weights) {
      if (weight < 0) {
        return true;
      }
    }
    return false;
  }
}
