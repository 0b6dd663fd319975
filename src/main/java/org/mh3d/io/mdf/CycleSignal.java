package org.mh3d.io.mdf;

import java.util.Arrays;
import java.util.List;
import org.mh3d.scan.Signal;

/** A signal whose periods hold several drive cycles, with each cycle as a period of its own. */
record CycleSignal(Signal whole, int cycles) implements Signal {
  @Override
  public int samplesPerPeriod() {
    return whole.samplesPerPeriod() / cycles;
  }

  @Override
  public List<Integer> harmonics() {
    return whole.harmonics();
  }

  @Override
  public float[][] read(int firstPeriod, int periods) {
    int first = firstPeriod / cycles;
    float[][] volts = whole.read(first, (firstPeriod + periods + cycles - 1) / cycles - first);
    int from = firstPeriod % cycles * samplesPerPeriod();
    Arrays.setAll(
        volts,
        channel -> Arrays.copyOfRange(volts[channel], from, from + periods * samplesPerPeriod()));
    return volts;
  }
}
