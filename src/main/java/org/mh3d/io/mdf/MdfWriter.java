package org.mh3d.io.mdf;

import java.io.IOException;
import java.nio.file.Path;
import java.util.List;
import org.mh3d.base.BadInputException;
import org.mh3d.base.Progress;
import org.mh3d.io.hdf.Element;
import org.mh3d.io.hdf.HdfSink;
import org.mh3d.scan.ReceiveChain;
import org.mh3d.scan.Scan;

/** Writes a scan as MDF 2.1: one frame of volts in float32, streamed from its signal. */
public final class MdfWriter {
  /** Only the product of concentration and volume is known; this splits it. */
  private static final double NOMINAL_MOLAR = 0.1;

  private MdfWriter() {}

  /** Writes straight to the file; wrap it in an {@link org.mh3d.io.AtomicOutput}. */
  public static void write(Path file, Scan scan, MdfNotes notes, Progress progress)
      throws IOException {
    if (scan.scanner().driveFrequencyHz().isEmpty()) {
      throw new BadInputException("An MDF scan needs its drive frequency; give drive_frequency.");
    }
    try (HdfSink sink = new HdfSink(file)) {
      if (scan.ironUg().isPresent()) {
        tracer(sink, scan.ironUg().getAsDouble());
      }
      AcquisitionWriter.write(
          sink, scan.scanner(), scan.trajectory(), scan.signal().samplesPerPeriod());
      AcquisitionWriter.harmonics(sink, scan);
      // A scan that was read from a file is named by its path, which is nobody else's business.
      MdfHeader.complete(sink, new java.io.File(scan.name()).getName(), scan.scanner(), notes);
      flags(sink, scan.chain());
      samples(sink, scan, progress);
      sink.finish();
    }
  }

  private static void tracer(HdfSink sink, double ironUg) throws IOException {
    long[] one = {1};
    for (String unknown : List.of("name", "batch", "vendor")) {
      sink.texts("/tracer/" + unknown, one, List.of(""));
    }
    sink.texts("/tracer/solute", one, List.of("Fe"));
    sink.numbers("/tracer/concentration", Element.FLOAT64, one, NOMINAL_MOLAR);
    sink.numbers(
        "/tracer/volume", Element.FLOAT64, one, ironUg / TracerAmount.UG_PER_MOL / NOMINAL_MOLAR);
  }

  private static void flags(HdfSink sink, ReceiveChain chain) throws IOException {
    sink.numbers(Fields.MEASUREMENT + "isBackgroundFrame", Element.INT8, new long[] {1}, 0);
    sink.number(
        Fields.MEASUREMENT + "isTransferFunctionCorrected",
        Element.INT8,
        chain.corrected() ? 1 : 0);
    sink.number(Fields.BACKGROUND_CORRECTED, Element.INT8, chain.backgroundSubtracted() ? 1 : 0);
    for (String unset :
        List.of(
            "isFastFrameAxis",
            "isFourierTransformed",
            "isFramePermutation",
            "isFrequencySelection",
            "isSparsityTransformed",
            "isSpectralLeakageCorrected")) {
      sink.number(Fields.MEASUREMENT + unset, Element.INT8, 0);
    }
  }

  private static void samples(HdfSink sink, Scan scan, Progress progress) throws IOException {
    int periods = scan.trajectory().periods();
    int channels = scan.scanner().receiverCount();
    int samples = scan.signal().samplesPerPeriod();
    sink.streamed(
        Fields.MEASUREMENT + "data",
        Element.FLOAT32,
        new long[] {1, periods, channels, samples},
        periods,
        (first, count) -> {
          progress.report("Writing the scan", first / (double) periods);
          float[][] volts = scan.signal().read(first, count);
          double[] rows = new double[count * channels * samples];
          for (int row = 0; row < count * channels; row++) {
            float[] channel = volts[row % channels];
            int from = row / channels * samples;
            for (int n = 0; n < samples; n++) {
              rows[row * samples + n] = channel[from + n];
            }
          }
          return rows;
        });
  }
}
