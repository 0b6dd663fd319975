package org.mh3d.io.table;

import java.util.List;
import org.mh3d.scan.Signal;

/**
 * One drive period for each row of a lock-in table: the sum of re·cos(kθ) − im·sin(kθ), with the
 * drive B·sin θ.
 *
 * @param volts {@code [receiver][harmonic's index][real, imaginary][row]}
 * @param rows the row of each period
 */
record LockInSignal(List<Integer> harmonics, double[][][][] volts, int[] rows) implements Signal {
  @Override
  public int samplesPerPeriod() {
    return 2 * harmonics.get(harmonics.size() - 1) + 2;
  }

  @Override
  public float[][] read(int firstPeriod, int periods) {
    int samples = samplesPerPeriod();
    float[][] signal = new float[volts.length][periods * samples];
    for (int h = 0; h < harmonics.size(); h++) {
      for (int n = 0; n < samples; n++) {
        double angle = 2 * Math.PI * harmonics.get(h) * n / samples;
        double cos = Math.cos(angle);
        double sin = Math.sin(angle);
        for (int receiver = 0; receiver < volts.length; receiver++) {
          double[][] parts = volts[receiver][h];
          for (int period = 0; period < periods; period++) {
            int row = rows[firstPeriod + period];
            signal[receiver][period * samples + n] +=
                (float) (parts[0][row] * cos - parts[1][row] * sin);
          }
        }
      }
    }
    return signal;
  }
}
