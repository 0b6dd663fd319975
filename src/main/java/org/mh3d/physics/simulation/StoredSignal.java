package org.mh3d.physics.simulation;

import java.util.Arrays;
import java.util.List;
import java.util.Objects;
import java.util.stream.IntStream;
import org.mh3d.scan.Signal;

/**
 * A signal held in memory.
 *
 * @param volts {@code [receive channel][period * samplesPerPeriod + sample]}
 */
public record StoredSignal(float[][] volts, int samplesPerPeriod) implements Signal {
  @Override
  public List<Integer> harmonics() {
    return IntStream.rangeClosed(2, (samplesPerPeriod - 1) / 2).boxed().toList();
  }

  @Override
  public float[][] read(int firstPeriod, int periods) {
    int from = firstPeriod * samplesPerPeriod;
    int length = periods * samplesPerPeriod;
    Objects.checkFromIndexSize(from, length, volts[0].length);
    return Arrays.stream(volts)
        .map(channel -> Arrays.copyOfRange(channel, from, from + length))
        .toArray(float[][]::new);
  }
}
