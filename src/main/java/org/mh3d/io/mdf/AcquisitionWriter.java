package org.mh3d.io.mdf;

import java.io.IOException;
import java.util.Arrays;
import java.util.Collections;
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
    selectionField(sink, scanner.gradientTeslaPerM(), trajectory);
    drive(sink, scanner, trajectory);
    receiver(sink, scanner, samples);
  }

  private static void selectionField(HdfSink sink, Vec3 gradient, Trajectory trajectory)
      throws IOException {
    double[] slopes = {gradient.x(), gradient.y(), gradient.z()};
    sink.compressed(
        Fields.ACQUISITION + "gradient",
        Element.FLOAT64,
        new long[] {trajectory.periods(), 1, 3, 3},
        (first, count) -> {
          double[] rows = new double[9 * count];
          Arrays.setAll(rows, i -> i % 9 % 4 == 0 ? slopes[i % 9 / 4] : 0);
          return rows;
        });
    float[][] focus = trajectory.focusMm();
    sink.compressed(
        Fields.ACQUISITION + "offsetField",
        Element.FLOAT64,
        new long[] {trajectory.periods(), 1, 3},
        (first, count) -> {
          double[] rows = new double[3 * count];
          Arrays.setAll(rows, i -> -slopes[i % 3] * focus[i % 3][first + i / 3] * TESLA_PER_MT);
          return rows;
        });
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
    return (first, count) -> {
      double[] rows = new double[3 * count];
      for (DriveRun run : trajectory.runs()) {
        int axis = scanner.passes().get(run.pass()).driveAxis().index();
        int end = Math.min(run.endPeriod(), first + count);
        for (int period = Math.max(run.firstPeriod(), first); period < end; period++) {
          rows[3 * (period - first) + axis] = value.applyAsDouble(run);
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
