package org.mh3d.io.mdf;

import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import org.mh3d.base.Axis;
import org.mh3d.base.Numbers;
import org.mh3d.io.Frames;
import org.mh3d.io.ScanFile;
import org.mh3d.io.ScanOptions;
import org.mh3d.io.hdf.HdfSource;
import org.mh3d.scan.Pass;
import org.mh3d.scan.Scan;
import org.mh3d.scan.Scanner;
import org.mh3d.scan.Signal;
import org.mh3d.scan.Trajectory;

/** Reads MDF 2 scans. The samples stay in the file until they are asked for. */
public final class MdfReader implements ScanFile {
  /** Our additions to the format, marked with an underscore as the specification asks. */
  static final String STEPPED = Fields.ACQUISITION + "_isStepped";

  static final String RECEIVE_AXES = Fields.RECEIVER + "_axes";
  static final String HARMONICS = Fields.RECEIVER + "_harmonics";

  private final Fields fields;
  private final MeasurementData data;
  private final FrameLayout layout;
  private final Receiver receiver;
  private final PeriodShape shape;
  private final List<Integer> harmonics;
  private final Scan scan;
  private final Frames chosen;

  /** Into how many periods of the scan each of the file's is cut, to follow a moving focus. */
  private final int parts;

  private MdfReader(Fields fields, ScanOptions options) {
    this.fields = fields;
    chosen = options.frames();
    MdfHeader.requireVersion(fields);
    List<String> warnings = new ArrayList<>();
    data = new MeasurementData(fields);
    receiver = Receiver.read(fields, data, warnings);
    layout = FrameLayout.read(fields, data, warnings);
    int periods = layout.periods();
    Magnet found = Gradients.read(fields, periods, options);
    DriveField drive =
        DriveField.read(fields, options, periods, receiver.samplingPoints(), warnings);
    Magnet magnet =
        found.fitting(
            drive.settings().stream().map(DriveField.Setting::axis).toList(),
            options.gradientTeslaPerM());
    Scanner scanner =
        new Scanner(
            magnet.gradientTeslaPerM(), drive.frequencyHz(), passes(fields, data, drive, options));
    FocusPath focus = SelectionField.focus(fields, magnet, periods);
    noteEarlyEnd(fields, data, periods, warnings);
    if (fields.flag(Fields.MEASUREMENT + "isSpectralLeakageCorrected")) {
      warnings.add(
          fields.name()
              + " is marked isSpectralLeakageCorrected, which mixes each period with its neighbours. That blur along the sweeps is not modelled; prefer the uncorrected data.");
    }
    boolean moving = drive.cycles() > 1 && focus.movesWithinPeriods();
    parts =
        moving && !data.holdsSpectra() && data.values() % drive.cycles() == 0 ? drive.cycles() : 1;
    if (moving && parts == 1) {
      warnings.add(
          fields.name()
              + ": the focus travels up to "
              + Numbers.brief(focus.reachMm())
              + " mm within a period, whose drive cycles cannot be told apart. The image is blurred by as much; prefer time samples, a whole number in each cycle.");
    }
    boolean rests =
        drive.cycles() > 1 || fields.number(Fields.ACQUISITION + "numAverages").orElse(1) > 1;
    boolean stepped = (rests && parts == 1) || fields.flag(STEPPED) || options.stepped();
    PeriodShape cycle = receiver.shape(drive.cycles());
    harmonics = harmonics(fields, cycle);
    shape = parts == 1 ? cycle : receiver.shape(1);
    Scan unturned =
        new Scan(
            fields.name(),
            scanner,
            new Trajectory(
                moving && parts == 1 ? focus.means(fields) : focus.atStarts(fields, parts),
                drive.runsIn(parts),
                stepped),
            signal(options.frames()),
            receiver.chain(fields, layout, drive.cycles(), harmonics, warnings),
            TracerAmount.ironUg(fields, warnings),
            warnings);
    scan = magnet.turned(unturned, parts, options);
  }

  public static ScanFile open(Path path, ScanOptions options) {
    HdfSource source = HdfSource.open(path);
    try {
      return new MdfReader(new Fields(source), options);
    } catch (RuntimeException e) {
      source.close();
      throw e;
    }
  }

  private static List<Pass> passes(
      Fields fields, MeasurementData data, DriveField drive, ScanOptions options) {
    List<String> stored = fields.source().texts(RECEIVE_AXES);
    List<Pass> passes = new ArrayList<>();
    for (DriveField.Setting setting : drive.settings()) {
      String own = passes.size() < stored.size() ? stored.get(passes.size()) : "";
      boolean described = own.length() == data.channels() && own.matches("[xyz]{1,3}");
      List<Axis> axes =
          described && options.receiveAxes().isEmpty()
              ? own.chars().mapToObj(letter -> Axis.ALL.get(letter - 'x')).toList()
              : options.receiveAxesFor(fields.name(), data.channels(), setting.axis());
      passes.add(new Pass(setting.axis(), setting.amplitudeMt(), axes));
    }
    return passes;
  }

  private static void noteEarlyEnd(
      Fields fields, MeasurementData data, int periods, List<String> warnings) {
    long planned = data.periods();
    long[] trajectory = fields.source().shape(SelectionField.OFFSET);
    if (trajectory.length > 1) {
      planned = Math.max(planned, trajectory[0]);
    }
    if (planned > periods) {
      warnings.add(
          fields.name()
              + " stopped early: it holds "
              + periods
              + " of the "
              + planned
              + " periods of its trajectory.");
    }
  }

  private static List<Integer> harmonics(Fields fields, PeriodShape shape) {
    List<Integer> held = new ArrayList<>(shape.harmonics());
    double[] stated = fields.numbers(HARMONICS);
    if (stated.length > 0) {
      held.retainAll(Arrays.stream(stated).mapToObj(harmonic -> (int) harmonic).toList());
    }
    if (held.isEmpty()) {
      throw fields.refusal(
          "it holds no harmonic above the first. Record at least 5 samples a drive cycle, and keep"
              + " the frequencies at multiples of the drive's.");
    }
    return List.copyOf(held);
  }

  private Signal signal(Frames frames) {
    FrameWeights weights =
        FrameWeights.of(frames.of(layout.foreground(), fields.name()), layout.background());
    return inParts(MdfSignal.of(fields.name(), data, weights, shape, harmonics, receiver));
  }

  private Signal inParts(Signal signal) {
    return parts == 1 ? signal : new CycleSignal(signal, parts);
  }

  @Override
  public Scan scan() {
    return scan;
  }

  @Override
  public Scan scan(Frames frames) {
    return scan.withSignal(signal(frames));
  }

  @Override
  public int frameCount() {
    return layout.foreground().size();
  }

  @Override
  public String describe() {
    int background = layout.background().size();
    return "MDF "
        + fields.text("/version").orElse("2")
        + ", "
        + (data.holdsSpectra() ? "spectra" : "time samples")
        + ", "
        + frameCount()
        + " frame(s), "
        + (background > 0
            ? background + " background frame(s) subtracted"
            : fields.flag(Fields.BACKGROUND_CORRECTED)
                ? "background already subtracted"
                : "no background frame");
  }

  @Override
  public Optional<Signal> digitised() {
    return digitised(chosen);
  }

  @Override
  public Optional<Signal> digitised(Frames frames) {
    if (data.holdsSpectra() || fields.flag(Fields.BACKGROUND_CORRECTED)) {
      return Optional.empty();
    }
    FrameWeights first =
        FrameWeights.of(frames.of(layout.foreground(), fields.name()).subList(0, 1), List.of());
    PeriodShape asStored = PeriodShape.Folded.of(data.values(), 1);
    return Optional.of(
        inParts(MdfSignal.of(fields.name(), data, first, asStored, harmonics, receiver)));
  }

  @Override
  public void close() {
    fields.source().close();
  }
}
