package org.mh3d.io.turning;

import java.util.Arrays;
import java.util.List;
import org.mh3d.scan.Scan;
import org.mh3d.scan.Signal;

/**
 * Several recordings, one after the other.
 *
 * @param ends the period after each one's last
 */
record JoinedSignal(List<Signal> parts, int[] ends, int receivers) implements Signal {
  /** One signal for each of these scans, and as long as it. */
  static Signal of(List<Scan> scans, List<Signal> signals) {
    int[] ends = scans.stream().mapToInt(scan -> scan.trajectory().periods()).toArray();
    Arrays.parallelPrefix(ends, Math::addExact);
    return new JoinedSignal(signals, ends, scans.get(0).scanner().receiverCount());
  }

  @Override
  public int samplesPerPeriod() {
    return parts.get(0).samplesPerPeriod();
  }

  @Override
  public List<Integer> harmonics() {
    return parts.get(0).harmonics().stream()
        .filter(harmonic -> parts.stream().allMatch(part -> part.harmonics().contains(harmonic)))
        .toList();
  }

  @Override
  public float[][] read(int firstPeriod, int periods) {
    int samples = samplesPerPeriod();
    float[][] volts = new float[receivers][periods * samples];
    for (int i = 0, start = 0; i < ends.length; start = ends[i++]) {
      int from = Math.max(start, firstPeriod);
      int to = Math.min(ends[i], firstPeriod + periods);
      if (from < to) {
        float[][] own = parts.get(i).read(from - start, to - from);
        for (int receiver = 0; receiver < receivers; receiver++) {
          System.arraycopy(
              own[receiver],
              0,
              volts[receiver],
              (from - firstPeriod) * samples,
              (to - from) * samples);
        }
      }
    }
    return volts;
  }
}
