package org.mh3d.portrait.disturbance;

import java.util.BitSet;
import java.util.List;
import org.mh3d.base.math.Robust;
import org.mh3d.portrait.raster.Raster;
import org.mh3d.portrait.raster.ScanLayout;
import org.mh3d.scan.DriveRun;

/**
 * Finds bursts in the filtered harmonics. Iron is seen by several sweeps, so what is rough in one
 * sweep and smooth in those beside it came from elsewhere.
 */
public final class BurstFinder {
  /** A burst is this much rougher, in energy, than the same place in the sweeps beside it. */
  private static final double CONTRAST = 50;

  /** Below this share of the strong amplitudes, roughness may be rounding, and does no harm. */
  private static final double NEGLIGIBLE = 2e-3;

  /** The filter spreads an event over so many periods to either side. */
  private static final int SPREAD = 6;

  private static final int[] BESIDE = {-2, -1, 1, 2};

  private final float[] roughness;
  private final float[] along;

  private BurstFinder(float[] roughness, float[] along) {
    this.roughness = roughness;
    this.along = along;
  }

  /** The periods at which bursts show, from amplitudes as {@code [part][period]}. */
  public static BitSet find(ScanLayout layout, List<DriveRun> stretches, float[][] parts) {
    float[] roughness = roughness(parts, stretches);
    int size = roughness.length;
    double strong =
        Robust.quantile(size, i -> Math.abs(parts[0][i]) + Math.abs(parts[1][i]), 0.999);
    double least =
        Math.max(
            CONTRAST * Robust.median(size, i -> roughness[i]), Math.pow(NEGLIGIBLE * strong, 2));
    BurstFinder finder = new BurstFinder(roughness, layout.track().along(layout.raster().fast()));
    BitSet found = new BitSet();
    for (Raster.Slab slab : layout.raster().slabs()) {
      // A burst hides those beside it until it is found itself.
      for (int known = -1; known < found.cardinality(); ) {
        known = found.cardinality();
        for (int s = 0; s < slab.sweeps().size(); s++) {
          finder.search(slab.sweeps(), s, least, found);
        }
      }
    }
    return found;
  }

  /** The squared fourth difference over time, summed over the parts. */
  private static float[] roughness(float[][] parts, List<DriveRun> stretches) {
    float[] roughness = new float[parts[0].length];
    for (DriveRun stretch : stretches) {
      for (float[] part : parts) {
        add(part, stretch.firstPeriod() + 2, stretch.endPeriod() - 2, roughness);
      }
    }
    return roughness;
  }

  private static void add(float[] part, int from, int to, float[] roughness) {
    for (int i = from; i < to; i++) {
      float difference = part[i - 2] + part[i + 2] - 4 * (part[i - 1] + part[i + 1]) + 6 * part[i];
      roughness[i] += difference * difference;
    }
  }

  private void search(List<Raster.Sweep> sweeps, int s, double least, BitSet found) {
    for (int sample : sweeps.get(s).samples()) {
      if (roughness[sample] > least
          && roughness[sample] > CONTRAST * beside(sweeps, s, sample, found)) {
        found.set(sample);
      }
    }
  }

  /** The second roughest of the sweeps beside a sample, since one may hold a burst of its own. */
  private double beside(List<Raster.Sweep> sweeps, int s, int sample, BitSet found) {
    double first = -1;
    double second = -1;
    int count = 0;
    for (int offset : BESIDE) {
      if (s + offset < 0 || s + offset >= sweeps.size()) {
        continue;
      }
      int other = sweeps.get(s + offset).nearest(along, along[sample]);
      if (Math.abs(other - sample) > 2 * SPREAD
          && found.get(Math.max(0, other - 2), other + 3).isEmpty()) {
        double level = 0;
        for (int i = Math.max(0, other - 2); i <= other + 2 && i < roughness.length; i++) {
          level = Math.max(level, roughness[i]);
        }
        second = Math.max(second, Math.min(first, level));
        first = Math.max(first, level);
        count++;
      }
    }
    return count == 0 ? Double.POSITIVE_INFINITY : count > 2 ? second : first;
  }
}
