package org.mh3d.io.mdf;

import java.util.Arrays;
import java.util.List;
import java.util.Objects;
import org.mh3d.base.BadInputException;
import org.mh3d.scan.Signal;

/**
 * The volts of an open MDF file.
 *
 * @param offsets the volts to add to each channel
 */
record MdfSignal(
    String name,
    MeasurementData data,
    FrameWeights weights,
    PeriodShape shape,
    List<Integer> harmonics,
    double[] scales,
    double[] offsets)
    implements Signal {
  static MdfSignal of(
      String name,
      MeasurementData data,
      FrameWeights weights,
      PeriodShape shape,
      List<Integer> harmonics,
      Receiver receiver) {
    // The converter's offset cancels against a background frame.
    double[] offsets = weights.subtracts() ? new double[data.channels()] : receiver.offsets();
    return new MdfSignal(name, data, weights, shape, harmonics, receiver.scales(), offsets);
  }

  @Override
  public int samplesPerPeriod() {
    return shape.samples();
  }

  @Override
  public float[][] read(int firstPeriod, int periods) {
    Objects.checkFromIndexSize(firstPeriod, periods, data.periods());
    int samples = shape.samples();
    int row = data.rowLength();
    float[][] volts = new float[scales.length][Math.multiplyExact(periods, samples)];
    for (int channel = 0; channel < scales.length; channel++) {
      if (offsets[channel] != 0) {
        Arrays.fill(volts[channel], (float) offsets[channel]);
      }
    }
    for (int done = 0; done < periods; done += data.blockPeriods()) {
      int count = Math.min(data.blockPeriods(), periods - done);
      double[] stored = data.sum(weights, firstPeriod + done, count);
      for (int i = 0; i < count * scales.length; i++) {
        int channel = i % scales.length;
        int to = (done + i / scales.length) * samples;
        shape.add(stored, i * row, scales[channel], volts[channel], to);
      }
    }
    for (float[] channel : volts) {
      requireFinite(channel, firstPeriod);
    }
    return volts;
  }

  private void requireFinite(float[] volts, int firstPeriod) {
    for (int i = 0; i < volts.length; i++) {
      if (!(Math.abs(volts[i]) <= Float.MAX_VALUE)) {
        throw new BadInputException(
            name
                + ": /measurement/data is not finite (NaN or infinity) in period "
                + (firstPeriod + i / shape.samples() + 1)
                + ". Mend the samples or record them again.");
      }
    }
  }
}
