package org.mh3d.portrait.disturbance;

import java.util.BitSet;
import java.util.List;
import java.util.Map;
import java.util.NavigableMap;
import java.util.NavigableSet;
import java.util.TreeMap;
import org.mh3d.scan.DriveRun;
import org.mh3d.scan.Signal;

/** A recording whose bursts are replaced by what the periods around them imply. */
public final class MendedSignal implements Signal {
  /** Periods that show a burst are one burst if they lie closer than this. */
  private static final int MARGIN = 8;

  private final Signal recorded;
  private final NavigableMap<Integer, float[][]> periods = new TreeMap<>();
  private int bursts;

  /** Mends around the periods that {@link BurstFinder} gave. */
  public MendedSignal(Signal recorded, List<DriveRun> stretches, BitSet shown) {
    this.recorded = recorded;
    for (DriveRun stretch : stretches) {
      int first = shown.nextSetBit(stretch.firstPeriod());
      while (first >= 0 && first < stretch.endPeriod()) {
        int last = first;
        int next = shown.nextSetBit(last + 1);
        while (next >= 0 && next < Math.min(stretch.endPeriod(), last + MARGIN)) {
          last = next;
          next = shown.nextSetBit(last + 1);
        }
        mend(
            Math.max(stretch.firstPeriod(), first - MARGIN),
            Math.min(stretch.endPeriod(), last + MARGIN + 1));
        bursts++;
        first = next;
      }
    }
  }

  public int bursts() {
    return bursts;
  }

  /** The periods that were replaced. */
  public NavigableSet<Integer> mended() {
    return periods.navigableKeySet();
  }

  private void mend(int from, int to) {
    int samples = samplesPerPeriod();
    float[][] volts = read(from, to - from);
    double[][] series = new double[volts.length * samples][to - from];
    for (int s = 0; s < series.length; s++) {
      for (int p = 0; p < to - from; p++) {
        series[s][p] = volts[s / samples][p * samples + s % samples];
      }
    }
    for (int p : BurstBridge.over(series)) {
      float[][] period = new float[volts.length][samples];
      for (int s = 0; s < series.length; s++) {
        period[s / samples][s % samples] = (float) series[s][p];
      }
      periods.put(from + p, period);
    }
  }

  @Override
  public int samplesPerPeriod() {
    return recorded.samplesPerPeriod();
  }

  @Override
  public List<Integer> harmonics() {
    return recorded.harmonics();
  }

  @Override
  public float[][] read(int firstPeriod, int count) {
    float[][] volts = recorded.read(firstPeriod, count);
    int samples = samplesPerPeriod();
    for (Map.Entry<Integer, float[][]> period :
        periods.subMap(firstPeriod, firstPeriod + count).entrySet()) {
      for (int receiver = 0; receiver < volts.length; receiver++) {
        System.arraycopy(
            period.getValue()[receiver],
            0,
            volts[receiver],
            (period.getKey() - firstPeriod) * samples,
            samples);
      }
    }
    return volts;
  }
}
