package org.mh3d.portrait.raster;

import java.util.ArrayList;
import java.util.Collections;
import java.util.Comparator;
import java.util.List;
import org.mh3d.base.Axis;

/**
 * How a track's samples fall into slabs and sweeps.
 *
 * @param lattice whether the samples sit on a grid of their own, which portraits then keep
 */
public record Raster(Axis fast, Axis slow, Axis slabAxis, List<Slab> slabs, boolean lattice) {
  /**
   * One crossing of a slab along the fast axis.
   *
   * @param samples in ascending order of position, but for jitter
   * @param direction +1 or −1 as the focus moved; 0 if it was stepped
   */
  public record Sweep(int[] samples, int direction) {
    /** The sample nearest to a position, given every sample's along the fast axis. */
    public int nearest(float[] along, float position) {
      int low = 0;
      int high = samples.length - 1;
      while (high - low > 1) {
        int middle = (low + high) / 2;
        if (along[samples[middle]] < position) {
          low = middle;
        } else {
          high = middle;
        }
      }
      return samples[position - along[samples[low]] < along[samples[high]] - position ? low : high];
    }
  }

  /** The sweeps of one pass at one position on the slab axis. */
  public record Slab(int pass, double positionMm, List<Sweep> sweeps) {
    public int[] samples() {
      int[] all = new int[sampleCount()];
      int next = 0;
      for (Sweep sweep : sweeps) {
        System.arraycopy(sweep.samples, 0, all, next, sweep.samples.length);
        next += sweep.samples.length;
      }
      return all;
    }

    public int sampleCount() {
      return sweeps.stream().mapToInt(sweep -> sweep.samples.length).sum();
    }
  }

  /** The slab with most samples, which a scan that stopped early has finished if any. */
  public Slab fullest() {
    return Collections.max(slabs, Comparator.comparingInt(Slab::sampleCount));
  }

  /** The samples of each of a pass's sweeps that has at least so many. */
  public List<int[]> sweepsOf(int pass, int leastSamples) {
    List<int[]> found = new ArrayList<>();
    for (Slab slab : slabs) {
      for (Sweep sweep : slab.sweeps) {
        if (slab.pass == pass && sweep.samples.length >= leastSamples) {
          found.add(sweep.samples);
        }
      }
    }
    return found;
  }

  /** The mean of the values at a stretch of a sweep's samples. */
  public static double mean(float[] values, int[] samples, int from, int to) {
    double sum = 0;
    for (int i = from; i < to; i++) {
      sum += values[samples[i]];
    }
    return sum / (to - from);
  }
}
