package org.mh3d.io.mdf;

import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.util.ArrayList;
import java.util.List;
import java.util.OptionalDouble;
import org.mh3d.base.Numbers;
import org.mh3d.io.ScanOptions;
import org.mh3d.io.array.Box;
import org.mh3d.io.array.NumberType;
import org.mh3d.io.array.NumericArray;
import org.mh3d.io.hdf.HdfSource;
import org.mh3d.scan.DriveRun;
import org.mh3d.scan.ReceiveChain;
import org.mh3d.scan.Signal;

/**
 * The time samples of an MDF file that is to get its trajectory from a table, with all that the
 * file says of them: frames, background, scale, the drive's phase and the receive chain.
 */
public final class MdfSamples {
  /** The dataset of the samples. */
  public static final String PATH = Fields.MEASUREMENT + "data";

  private static final double SAME_RATE = 1e-3;

  private final Fields fields;
  private final MeasurementData data;
  private final Receiver receiver;
  private final FrameLayout layout;
  private final List<String> warnings = new ArrayList<>();

  public MdfSamples(HdfSource source) {
    fields = new Fields(source);
    MdfHeader.requireVersion(fields);
    data = new MeasurementData(fields);
    if (data.holdsSpectra()) {
      throw fields.refusal("it holds spectra. Give time samples; harmonics go in a lock-in table.");
    }
    receiver = Receiver.read(fields, data, warnings);
    layout = FrameLayout.read(fields, data, warnings);
  }

  /** Whether a file has the groups of an MDF scan. */
  public static boolean isIn(HdfSource source) {
    return source.has(PATH) && source.has(Fields.ACQUISITION) && source.shape(PATH).length == 4;
  }

  /**
   * Positions x channels x samples. There is one position, the mean of the frames, unless the
   * trajectory has a row for each frame.
   *
   * @param scaled whether to give the file's unit, or else the stored numbers, which the caller
   *     turns into volts
   */
  public NumericArray array(int rows, boolean scaled) {
    List<Integer> frames = layout.foreground();
    boolean framesArePositions = rows > 1 && rows == frames.size() && rows != layout.periods();
    if (!framesArePositions && frames.size() > 1) {
      warnings.add(fields.name() + " has " + frames.size() + " frames; their mean is imported.");
    }
    List<Signal> records = new ArrayList<>();
    for (int row = 0; row < (framesArePositions ? rows : 1); row++) {
      records.add(
          MdfSignal.of(
              fields.name(),
              data,
              FrameWeights.of(
                  framesArePositions ? List.of(frames.get(row)) : frames, layout.background()),
              PeriodShape.Folded.of(data.values(), 1),
              List.of(),
              receiver(scaled)));
    }
    return new NumericArray(
        fields.name() + ": " + PATH,
        new long[] {records.size(), data.channels(), (long) layout.periods() * data.values()},
        new NumberType(NumberType.Kind.FLOAT, Float.BYTES, ByteOrder.BIG_ENDIAN),
        1,
        box -> read(records, box));
  }

  private Receiver receiver(boolean scaled) {
    return scaled ? receiver : receiver.unscaled();
  }

  private byte[] read(List<Signal> records, Box box) {
    ByteBuffer bytes = ByteBuffer.allocate(box.elements() * Float.BYTES);
    int first = (int) (box.start()[2] / data.values());
    int from = (int) (box.start()[2] % data.values());
    int periods = (from + box.size()[2] + data.values() - 1) / data.values();
    for (int position = 0; position < box.size()[0]; position++) {
      float[][] volts = records.get((int) box.start()[0] + position).read(first, periods);
      for (int channel = 0; channel < box.size()[1]; channel++) {
        bytes.asFloatBuffer().put(volts[(int) box.start()[1] + channel], from, box.size()[2]);
        bytes.position(bytes.position() + box.size()[2] * Float.BYTES);
      }
    }
    return bytes.array();
  }

  public int periods() {
    return layout.periods();
  }

  public int samplesPerPeriod() {
    return data.values();
  }

  /** Whether each period is a mean of several, during which the focus must have rested. */
  public boolean isAveraged() {
    return fields.number(Fields.ACQUISITION + "numAverages").orElse(1) > 1;
  }

  /** The drive's phase at each period's first sample. */
  public double phaseRad(ScanOptions options) {
    List<DriveRun> runs = new DriveRuns(fields, options, layout.periods(), warnings).runs();
    if (runs.size() > 1) {
      throw fields.refusal(
          "the drive's strength or phase changes in period "
              + (runs.get(1).firstPeriod() + 1)
              + ", and import takes one steady drive. Add /acquisition/gradient and offsetField to the file instead.");
    }
    return runs.get(0).phaseRad();
  }

  /** The chain at the harmonics of a drive with so many samples a cycle. */
  public ReceiveChain chain(double samplesPerCycle, List<Integer> harmonics, boolean scaled) {
    double cycles = data.values() / samplesPerCycle;
    boolean onBins = Math.abs(cycles - Math.rint(cycles)) < SAME_RATE && cycles > 0.5;
    return receiver(scaled)
        .chain(fields, layout, (int) Math.rint(cycles), onBins ? harmonics : List.of(), warnings);
  }

  public OptionalDouble ironUg() {
    return TracerAmount.ironUg(fields, warnings);
  }

  /** What was noticed so far, and a sample rate that is not the file's own. */
  public List<String> warnings(double sampleRateHz) {
    List<String> all = new ArrayList<>(warnings);
    double own = data.values() / fields.number(Fields.DRIVE + "cycle").orElse(Double.NaN);
    if (Double.isFinite(own) && Math.abs(own / sampleRateHz - 1) > SAME_RATE) {
      all.add(
          fields.name()
              + " was sampled at "
              + Numbers.brief(own)
              + " Hz by its drivefield/cycle, and sample_rate, which is used, is "
              + Numbers.brief(sampleRateHz)
              + ".");
    }
    return all;
  }
}
