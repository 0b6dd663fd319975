package org.mh3d.io.raw;

import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.OptionalDouble;
import java.util.stream.IntStream;
import org.mh3d.base.BadInputException;
import org.mh3d.base.Numbers;
import org.mh3d.base.Progress;
import org.mh3d.io.ScanOptions;
import org.mh3d.io.mdf.MdfSamples;
import org.mh3d.io.raw.ImportSettings.Motion;
import org.mh3d.io.table.TrajectoryTable;
import org.mh3d.scan.ReceiveChain;
import org.mh3d.scan.Scan;
import org.mh3d.scan.Scanner;
import org.mh3d.scan.Signal;
import org.mh3d.scan.Trajectory;

/** Raw samples and their trajectory as a scan, whose signal can be read until this is closed. */
public final class RawRecording implements AutoCloseable {
  private static final double LEAST_SAMPLES_A_CYCLE = 5;
  private static final double MOST_SAMPLES_A_CYCLE = 1 << 18;

  /** A sample rate this near a multiple of the drive's, over the whole recording, is one. */
  private static final double HARMLESS_DRIFT_SAMPLES = 1e-3;

  private static final double HARMLESS_SHARE = 0.01;

  private final SampleFile file;
  private final Scan scan;

  private RawRecording(
      SampleFile file,
      SampleFormat format,
      Path trajectory,
      ScanOptions options,
      ImportSettings given,
      Progress progress) {
    this.file = file;
    double nominal = samplesPerCycle(options, given);
    TrajectoryTable table =
        TrajectoryTable.read(
            trajectory,
            options.withReceiveAxes(List.of()).scannerFor(file.array().name(), 1),
            given.sampleRateHz());
    MdfSamples mdf = file.mdf().orElse(null);
    boolean ownScale = given.voltsPerUnit() == 1;
    Samples source =
        mdf == null
            ? new Samples(file, format, table.rows())
            : new Samples(mdf.array(table.rows(), ownScale));
    ImportSettings settings = mdf == null ? given : completed(given, mdf, table, options, nominal);
    List<Integer> channels = receiveChannels(source, settings);
    Scanner scanner = options.scannerFor(source.name(), channels.size());
    Timing timing = Timing.of(table, source, settings, nominal);
    boolean whole =
        settings.referenceChannel().isEmpty()
            && Math.abs(nominal - Math.rint(nominal)) * timing.recordLength() / nominal
                < HARMLESS_DRIFT_SAMPLES;
    double perCycle = whole ? Math.rint(nominal) : nominal;
    Cycles cycles = cycles(table, timing, source, settings, perCycle, whole, progress);
    int highest = (int) (whole ? (perCycle - 1) / 2 : Interpolator.PASS_BAND * perCycle);
    Signal signal =
        new RawSignal(
            source,
            channels,
            settings.voltsPerUnit(),
            cycles,
            timing.recordLength(),
            (int) Math.ceil(perCycle),
            IntStream.rangeClosed(2, highest).boxed().toList(),
            whole ? null : new Interpolator());
    ReceiveChain chain = ReceiveChain.UNKNOWN;
    OptionalDouble ironUg = settings.ironUg();
    List<String> warnings = warnings(table, timing, source);
    if (mdf != null) {
      chain = mdf.chain(perCycle, signal.harmonics(), ownScale).select(channels);
      ironUg = ironUg.isPresent() ? ironUg : mdf.ironUg();
      warnings.addAll(mdf.warnings(settings.sampleRateHz()));
    }
    Trajectory path = cycles.trajectory(settings.drivePhaseRad());
    scan = new Scan(source.name(), scanner, path, signal, chain, ironUg, warnings);
  }

  /** The settings, with what an MDF file says in place of those left at their defaults. */
  private static ImportSettings completed(
      ImportSettings given,
      MdfSamples mdf,
      TrajectoryTable table,
      ScanOptions options,
      double perCycle) {
    boolean ownPhase = given.drivePhaseRad() == 0 && given.referenceChannel().isEmpty();
    boolean restsInEachPeriod =
        table.rows() == mdf.periods()
            && !table.isTimed()
            && given.motion().orElse(Motion.STEPPED) == Motion.STEPPED
            && (mdf.isAveraged() || mdf.samplesPerPeriod() > 1.5 * perCycle);
    return given.with(
        ownPhase ? mdf.phaseRad(options) : given.drivePhaseRad(),
        given.triggered() || restsInEachPeriod);
  }

  private static Cycles cycles(
      TrajectoryTable table,
      Timing timing,
      Samples source,
      ImportSettings settings,
      double perCycle,
      boolean whole,
      Progress progress) {
    int margin = whole ? 0 : Interpolator.REACH + 2;
    Cycles cycles = new Cycles(table, timing, source, perCycle);
    for (long first = 0;
        first < source.length() && timing.recordLength() >= perCycle + 2 * margin;
        first += timing.recordLength()) {
      DriveCycles clock =
          settings.referenceChannel().isPresent()
              ? DriveCycles.following(
                  source,
                  settings.referenceChannel().getAsInt(),
                  first,
                  timing.recordLength(),
                  perCycle,
                  progress)
              : DriveCycles.steady(first, perCycle);
      cycles.add(
          clock,
          (double) (first + margin),
          (double) (first + timing.recordLength() - margin),
          settings.settlePeriods());
    }
    if (cycles.count() == 0) {
      throw new BadInputException(
          source.name()
              + ": no whole drive period is left. The times in "
              + table.name()
              + " must count from the first sample, and each stop must last two periods more than settle_periods"
              + (whole
                  ? "."
                  : ", and each record " + 2 * margin + " samples more for resampling."));
    }
    return cycles;
  }

  public static RawRecording open(
      Path samples,
      SampleFormat format,
      Path trajectory,
      ScanOptions options,
      ImportSettings settings,
      Progress progress) {
    SampleFile file = SampleFile.open(samples, format);
    try {
      return new RawRecording(file, format, trajectory, options, settings, progress);
    } catch (RuntimeException e) {
      file.closer().run();
      throw e;
    }
  }

  private static double samplesPerCycle(ScanOptions options, ImportSettings settings) {
    double hertz =
        options
            .driveFrequencyHz()
            .orElseThrow(
                () ->
                    new BadInputException(
                        "Raw samples need the drive's frequency; give drive_frequency in Hz."));
    double ratio = settings.sampleRateHz() / hertz;
    if (!(ratio >= LEAST_SAMPLES_A_CYCLE && ratio <= MOST_SAMPLES_A_CYCLE)) {
      throw new BadInputException(
          "sample_rate over drive_frequency is "
              + Numbers.brief(ratio)
              + " samples a period; the limits are 5 and 262144. Give both in Hz.");
    }
    return ratio;
  }

  private static List<Integer> receiveChannels(Samples source, ImportSettings settings) {
    int reference = settings.referenceChannel().orElse(-1);
    List<Integer> channels =
        settings.receiveChannels().isEmpty()
            ? IntStream.range(0, source.channels())
                .filter(channel -> channel != reference)
                .boxed()
                .toList()
            : settings.receiveChannels();
    if (channels.isEmpty()
        || channels.contains(reference)
        || Math.max(reference, Collections.max(channels)) >= source.channels()) {
      throw new BadInputException(
          source.name()
              + " has "
              + source.channels()
              + " channel(s), counted from 1; receive_channels and reference_channel must name different ones of them. Check channels too.");
    }
    return channels;
  }

  private static List<String> warnings(TrajectoryTable table, Timing timing, Samples source) {
    List<String> warnings = new ArrayList<>(table.warnings());
    double shared = Math.min((double) source.length(), timing.end()) - Math.max(0, timing.first());
    if (shared < (1 - HARMLESS_SHARE) * source.length()) {
      warnings.add(
          table.name()
              + " covers "
              + Numbers.percent(shared / source.length())
              + " of "
              + source.name()
              + "; the rest is left out. If it should not be, check sample_rate, channels and the unit of time.");
    }
    if (shared < (1 - HARMLESS_SHARE) * (timing.end() - timing.first())) {
      warnings.add(
          source.name()
              + " covers only "
              + Numbers.percent(shared / (timing.end() - timing.first()))
              + " of "
              + table.name()
              + ". If the scan did not stop early, check sample_rate, channels and the unit of time.");
    }
    return warnings;
  }

  public Scan scan() {
    return scan;
  }

  @Override
  public void close() {
    file.closer().run();
  }
}
