package org.mh3d.portrait.disturbance;

import java.util.BitSet;
import java.util.List;
import java.util.NavigableSet;
import org.mh3d.portrait.raster.Raster;
import org.mh3d.portrait.raster.ScanLayout;

/** A long burst may hide a whole source from its sweep, so the sweeps beside it stand in. */
public final class LongGaps {
  private LongGaps() {}

  /**
   * Overwrites {@code [part][period]} wherever more periods were mended than a curve can bridge.
   */
  public static void fill(ScanLayout layout, NavigableSet<Integer> mended, float[][] parts) {
    float[] along = layout.track().along(layout.raster().fast());
    float[] across = layout.track().along(layout.raster().slow());
    BitSet gaps = new BitSet();
    for (int period : mended) {
      int end = period + BurstBridge.LONGEST_CURVED + 1;
      if (mended.subSet(period, end).size() == end - period) {
        gaps.set(period, end);
      }
    }
    for (Raster.Slab slab : gaps.isEmpty() ? List.<Raster.Slab>of() : layout.raster().slabs()) {
      for (int s = 0; s < slab.sweeps().size(); s++) {
        for (int sample : slab.sweeps().get(s).samples()) {
          if (gaps.get(sample)) {
            int before = soundBeside(slab.sweeps(), s, -1, along, sample, gaps);
            int after = soundBeside(slab.sweeps(), s, 1, along, sample, gaps);
            if (before != sample && after != sample && across[before] != across[after]) {
              float share = (across[sample] - across[before]) / (across[after] - across[before]);
              for (float[] part : parts) {
                part[sample] = part[before] + share * (part[after] - part[before]);
              }
            }
          }
        }
      }
    }
  }

  /** The nearest sample outside the gaps in the next two sweeps to one side; else the one given. */
  private static int soundBeside(
      List<Raster.Sweep> sweeps, int s, int side, float[] along, int sample, BitSet gaps) {
    for (int other = s + side;
        Math.abs(other - s) <= 2 && other >= 0 && other < sweeps.size();
        other += side) {
      int found = sweeps.get(other).nearest(along, along[sample]);
      if (!gaps.get(found)) {
        return found;
      }
    }
    return sample;
  }
}
