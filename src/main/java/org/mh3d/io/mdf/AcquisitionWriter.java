package org.mh3d.io.mdf;

import java.io.IOException;
import java.util.Arrays;
import java.util.Collections;
import java.util.List;
import java.util.function.Function;
import java.util.function.IntFunction;
import java.util.function.ToDoubleFunction;
import java.util.stream.Collectors;
import org.apache.commons.math3.complex.Complex;
import org.mh3d.base.Axis;
import org.mh3d.base.Vec3;
import org.mh3d.io.hdf.Element;
import org.mh3d.io.hdf.HdfSink;
import org.mh3d.scan.DriveRun;
import org.mh3d.scan.ReceiveChain;
import org.mh3d.scan.Scan;
import org.mh3d.scan.Scanner;
import org.mh3d.scan.Trajectory;
import org.mh3d.scan.Turn;

/** Writes /acquisition: a scan's fields and its receiver. */
final class AcquisitionWriter {
  private static final double TESLA_PER_MT = 1e-3;

  private AcquisitionWriter() {}

  static void write(HdfSink sink, Scanner scanner, Trajectory trajectory, int samples)
      throws IOException {
    sink.number(Fields.ACQUISITION + "numAverages", Element.INT64, 1);
    sink.number(Fields.ACQUISITION + "numFrames", Element.INT64, 1);
    sink.number(Fields.ACQUISITION + "numPeriodsPerFrame", Element.INT64, trajectory.periods());
    sink.number(MdfReader.STEPPED, Element.INT8, trajectory.stepped() ? 1 : 0);
    selectionField(sink, scanner, trajectory);
    drive(sink, scanner, trajectory);
    receiver(sink, scanner.unturned(), samples);
  }

  /** The gradient and the offset are in the scanner's frame. */
  private static void selectionField(HdfSink sink, Scanner scanner, Trajectory trajectory)
      throws IOException {
    Vec3 slopes = scanner.gradientTeslaPerM();
    IntFunction<Turn> turnOf = pass -> scanner.passes().get(pass).turn();
    sink.compressed(
        Gradients.GRADIENT,
        Element.FLOAT64,
        new long[] {trajectory.periods(), 1, 3, 3},
        byRun(trajectory, 9, run -> matrix(slopes, turnOf.apply(run.pass()))));
    float[][] focus = trajectory.focusMm();
    sink.compressed(
        SelectionField.OFFSET,
        Element.FLOAT64,
        new long[] {trajectory.periods(), 1, 3},
        (first, count) -> {
          double[] rows = new double[3 * count];
          for (DriveRun run : trajectory.runs()) {
            int end = Math.min(run.endPeriod(), first + count);
            for (int period = Math.max(run.firstPeriod(), first); period < end; period++) {
              Vec3 own =
                  new Vec3(
                      slopes.x() * focus[0][period],
                      slopes.y() * focus[1][period],
                      slopes.z() * focus[2][period]);
              Vec3 offset = turnOf.apply(run.pass()).toScanner(own.times(-TESLA_PER_MT));
              rows[3 * (period - first)] = offset.x();
              rows[3 * (period - first) + 1] = offset.y();
              rows[3 * (period - first) + 2] = offset.z();
            }
          }
          return rows;
        });
    if (!scanner.turns().equals(List.of(Turn.NONE))) {
      sink.compressed(
          Gradients.TURN,
          Element.FLOAT64,
          new long[] {trajectory.periods(), 3},
          byRun(trajectory, 3, run -> onAxis(scanner.bore(), turnOf.apply(run.pass()).degrees())));
    }
  }

  /** R·G·Rᵀ. */
  private static double[] matrix(Vec3 slopes, Turn turn) {
    double[] entries = new double[9];
    for (Axis column : Axis.ALL) {
      Vec3 unit = turn.toMagnet(Vec3.of(axis -> axis == column ? 1 : 0));
      Vec3 field = turn.toScanner(Vec3.of(axis -> slopes.get(axis) * unit.get(axis)));
      Axis.ALL.forEach(row -> entries[3 * row.index() + column.index()] = field.get(row) + 0.0);
    }
    return entries;
  }

  private static void drive(HdfSink sink, Scanner scanner, Trajectory trajectory)
      throws IOException {
    double hertz = scanner.driveFrequencyHz().orElse(0);
    sink.number(Fields.DRIVE + "baseFrequency", Element.FLOAT64, hertz);
    sink.number(Fields.DRIVE + "cycle", Element.FLOAT64, hertz > 0 ? 1 / hertz : 0);
    sink.number(Fields.DRIVE + "numChannels", Element.INT64, 3);
    long[] channels = {3, 1};
    sink.numbers(Fields.DRIVE + "divider", Element.INT64, channels, 1, 1, 1);
    sink.texts(Fields.DRIVE + "waveform", channels, Collections.nCopies(3, "sine"));
    long[] shape = {trajectory.periods(), 3, 1};
    sink.compressed(
        Fields.DRIVE + "strength",
        Element.FLOAT64,
        shape,
        onDriveAxis(
            scanner,
            trajectory,
            run -> scanner.passes().get(run.pass()).amplitudeMt() * TESLA_PER_MT));
    sink.compressed(
        Fields.DRIVE + "phase",
        Element.FLOAT64,
        shape,
        onDriveAxis(scanner, trajectory, run -> Math.IEEEremainder(run.phaseRad(), 2 * Math.PI)));
  }

  private static HdfSink.Rows onDriveAxis(
      Scanner scanner, Trajectory trajectory, ToDoubleFunction<DriveRun> value) {
    return byRun(
        trajectory,
        3,
        run -> onAxis(scanner.passes().get(run.pass()).driveAxis(), value.applyAsDouble(run)));
  }

  private static double[] onAxis(Axis axis, double value) {
    double[] row = new double[3];
    row[axis.index()] = value;
    return row;
  }

  /** A field whose row is the same throughout each run. */
  private static HdfSink.Rows byRun(
      Trajectory trajectory, int width, Function<DriveRun, double[]> rowOf) {
    return (first, count) -> {
      double[] rows = new double[width * count];
      for (DriveRun run : trajectory.runs()) {
        int from = Math.max(run.firstPeriod(), first);
        int end = Math.min(run.endPeriod(), first + count);
        double[] row = from < end ? rowOf.apply(run) : new double[0];
        for (int period = from; period < end; period++) {
          System.arraycopy(row, 0, rows, width * (period - first), width);
        }
      }
      return rows;
    };
  }

  private static void receiver(HdfSink sink, Scanner scanner, int samples) throws IOException {
    int channels = scanner.receiverCount();
    sink.number(Fields.RECEIVER + "numChannels", Element.INT64, channels);
    sink.number(Fields.RECEIVER + "numSamplingPoints", Element.INT64, samples);
    sink.number(
        Fields.RECEIVER + "bandwidth",
        Element.FLOAT64,
        scanner.driveFrequencyHz().orElse(0) * samples / 2);
    // Optional in the specification, but MPIFiles.jl asks for it.
    double[] unchanged = new double[2 * channels];
    Arrays.setAll(unchanged, i -> 1 - i % 2);
    sink.numbers(
        Fields.RECEIVER + "dataConversionFactor",
        Element.FLOAT64,
        new long[] {channels, 2},
        unchanged);
    sink.texts(
        MdfReader.RECEIVE_AXES,
        new long[] {scanner.passes().size()},
        scanner.passes().stream()
            .map(
                pass ->
                    pass.receiveAxes().stream().map(Axis::toString).collect(Collectors.joining()))
            .toList());
  }

  /** What the receiver's samples hold of each harmonic, and in what unit. */
  static void harmonics(HdfSink sink, Scan scan) throws IOException {
    double[] harmonics = scan.signal().harmonics().stream().mapToDouble(k -> k).toArray();
    sink.numbers(MdfReader.HARMONICS, Element.INT64, new long[] {harmonics.length}, harmonics);
    ReceiveChain chain = scan.chain();
    if (!chain.unit().isEmpty()) {
      sink.text(Fields.RECEIVER + "unit", chain.unit());
    }
    if (!chain.induction().isEmpty()) {
      sink.numbers(
          Fields.RECEIVER + "inductionFactor",
          Element.FLOAT64,
          new long[] {chain.induction().size()},
          chain.induction().stream().mapToDouble(factor -> factor).toArray());
    }
    if (!chain.transfer().isEmpty()) {
      transferFunction(
          sink, chain, scan.scanner().receiverCount(), scan.signal().samplesPerPeriod() / 2 + 1);
    }
  }

  /** Zero stands where the response is unknown. */
  private static void transferFunction(HdfSink sink, ReceiveChain chain, int channels, int bins)
      throws IOException {
    double[] parts = new double[2 * channels * bins];
    for (int i = 0; i < channels * bins; i++) {
      Complex response = chain.response(i / bins, i % bins).orElse(Complex.ZERO);
      parts[2 * i] = response.getReal();
      parts[2 * i + 1] = response.getImaginary();
    }
    sink.numbers(
        Fields.RECEIVER + "transferFunction",
        Element.COMPLEX128,
        new long[] {channels, bins},
        parts);
  }
}
