package org.mh3d.command;

import java.io.File;
import java.nio.ByteOrder;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import java.util.OptionalInt;
import org.jspecify.annotations.Nullable;
import org.mh3d.command.option.Form;
import org.mh3d.command.option.Style;
import org.mh3d.command.option.Values;
import org.mh3d.command.stage.ScannerOptions;
import org.mh3d.command.support.Door;
import org.mh3d.io.AtomicOutput;
import org.mh3d.io.array.NumberType;
import org.mh3d.io.mdf.MdfNotes;
import org.mh3d.io.mdf.MdfWriter;
import org.mh3d.io.raw.ImportSettings;
import org.mh3d.io.raw.RawRecording;
import org.mh3d.io.raw.SampleFormat;
import org.mh3d.scan.Scan;
import org.scijava.command.Command;
import org.scijava.plugin.Parameter;
import org.scijava.plugin.Plugin;

/** Raw samples and a trajectory table become an MDF scan. */
@Plugin(
    type = Command.class,
    headless = true,
    visible = false,
    name = "import",
    label = "Import Raw MPI Samples...",
    description =
        "Makes an MDF scan from raw samples (binary, NumPy, HDF5 or MATLAB 7.3) and a table of focus positions. The gradient and the drive's amplitude, axis and frequency must be given.")
@Form(
    first = {
      "samples",
      "trajectory",
      "output",
      "sample_rate",
      "drive_frequency",
      "drive_amplitude",
      "drive_axis",
      "gradient",
      "sample_type",
      "motion"
    },
    needed = {"drive_frequency", "drive_amplitude", "drive_axis", "gradient"},
    example =
        "samples=volts.npy trajectory=focus.csv output=scan.mdf sample_rate=1e6 drive_frequency=25000 drive_amplitude=5 drive_axis=z gradient=-1,-1,2")
public final class ImportCommand extends ScannerOptions {
  @Parameter(
      label = "Samples",
      style = Style.OPEN,
      description =
          "The received samples: a plain binary file, a NumPy .npy, an HDF5 file or a MATLAB 7.3 file.")
  @Nullable File samples;

  @Parameter(
      label = "Trajectory table",
      style = Style.OPEN,
      description =
          "The focus positions: a table with x_mm, y_mm and z_mm as far as they change, and t_s unless its rows share the recording equally.")
  @Nullable File trajectory;

  @Parameter(
      label = "MDF file to write",
      style = Style.SAVE + ",extensions:mdf",
      description = "The MDF scan to write.")
  @Nullable File output;

  @Parameter(
      label = "Sample rate (Hz)",
      style = Style.POSITIVE,
      description =
          "Samples a second in each channel. It need not be a multiple of the drive frequency.")
  @Nullable Double sampleRate;

  @Parameter(
      label = "Sample type",
      required = false,
      choices = {
        "auto", "int8", "uint8", "int16", "uint16", "int32", "uint32", "int64", "float32", "float64"
      },
      description = "How a plain binary file stores a sample; the other formats say so themselves.")
  String sampleType = "auto";

  @Parameter(
      label = "Motion",
      required = false,
      choices = {"auto", "continuous", "stepped"},
      description =
          "Whether the focus travels straight from row to row or rests at each. Needed where a row lasts several drive periods.")
  String motion = "auto";

  @Parameter(
      label = "Dataset",
      required = false,
      description =
          "The array of samples in an HDF5 or MATLAB file, such as /daq/volts. Default: the only one.")
  @Nullable String dataset;

  @Parameter(
      label = "Layout",
      required = false,
      description =
          "What runs along each axis of the array that is longer than one, in the order NumPy or MATLAB shows them, such as position,sample or sample,channel. Default: from the lengths.")
  @Nullable String layout;

  @Parameter(
      label = "Byte order",
      required = false,
      choices = {"little", "big"},
      description = "The byte order of a plain binary file.")
  String byteOrder = "little";

  @Parameter(
      label = "Header (bytes)",
      required = false,
      min = "0",
      description = "The bytes before the first sample of a plain binary file.")
  int headerBytes;

  @Parameter(
      label = "Interleaved channels",
      required = false,
      min = "1",
      max = "64",
      description =
          "How many channels alternate sample by sample, where the array has no axis for them.")
  int channels = 1;

  @Parameter(
      label = "Receive channels",
      required = false,
      description =
          "The channels to keep, counted from 1, such as 1,2. Default: all but the reference.")
  @Nullable String receiveChannels;

  @Parameter(
      label = "Reference channel",
      required = false,
      min = "1",
      description =
          "A channel, counted from 1, that recorded the drive. Its phase is followed, so the drive and the digitiser need share no clock.")
  @Nullable Integer referenceChannel;

  @Parameter(
      label = "Drive phase (degrees)",
      required = false,
      description =
          "The phase of the drive, a sine, at the first sample; with a reference channel, its lead over that channel.")
  double drivePhase;

  @Parameter(
      label = "Each position is triggered",
      required = false,
      description =
          "Each row of the trajectory has a record of its own, which starts at the same drive phase. An array with an axis of positions always has.")
  boolean triggered;

  @Parameter(
      label = "Settling periods",
      required = false,
      min = "0",
      description = "Drive periods to leave out after each step of a stepped focus.")
  int settlePeriods;

  @Parameter(
      label = "Volts a unit",
      required = false,
      style = Style.POSITIVE,
      description =
          "What one stored unit is in volts. A scan and its calibration must be on one scale.")
  double voltsPerUnit = 1;

  @Parameter(
      label = "Iron in the sample (µg)",
      required = false,
      style = Style.POSITIVE,
      description = "The iron in a calibration sample, in µg, to store with the scan.")
  @Nullable Double ironUg;

  @Override
  protected void prepare(Door door) {
    super.prepare(door);
    format();
    settings();
    scannerValues().withReceiveAxes(List.of()).scannerFor("A file of raw samples", 1);
  }

  @Override
  protected void execute(Door door) {
    AtomicOutput file = outputTo(Objects.requireNonNull(output));
    Path source = Objects.requireNonNull(samples).toPath();
    try (RawRecording recording =
        RawRecording.open(
            source,
            format(),
            Objects.requireNonNull(trajectory).toPath(),
            scannerValues(),
            settings(),
            door.progress())) {
      Scan scan = recording.scan();
      scan.warnings().forEach(door::warn);
      MdfNotes notes = new MdfNotes(record("scan").text(), false);
      file.write(path -> MdfWriter.write(path, scan, notes, door.progress()));
      List<Integer> harmonics = scan.signal().harmonics();
      door.text(
          "Wrote "
              + file.path()
              + ": "
              + scan.trajectory().periods()
              + " periods of "
              + scan.signal().samplesPerPeriod()
              + " samples in "
              + scan.scanner().receiverCount()
              + " channel(s), harmonics 2 to "
              + harmonics.get(harmonics.size() - 1)
              + ".");
    }
  }

  private SampleFormat format() {
    Optional<NumberType> type =
        Optional.of(sampleType)
            .filter(name -> !name.equals("auto"))
            .map(
                name ->
                    new NumberType(
                        name.startsWith("float")
                            ? NumberType.Kind.FLOAT
                            : name.startsWith("u")
                                ? NumberType.Kind.UNSIGNED
                                : NumberType.Kind.SIGNED,
                        Integer.parseInt(name.replaceAll("\\D", "")) / Byte.SIZE,
                        byteOrder.equals("big") ? ByteOrder.BIG_ENDIAN : ByteOrder.LITTLE_ENDIAN));
    List<SampleFormat.Role> roles = new ArrayList<>();
    for (String word :
        given(layout).map(text -> text.strip().split("[\\s,]+", -1)).orElse(new String[0])) {
      if (!word.matches("(?i)(position|channel|sample)s?")) {
        throw Values.refusal(
            "layout", Objects.requireNonNull(layout), "name each axis position, channel or sample");
      }
      roles.add(Values.constant(SampleFormat.Role.class, word.replaceFirst("(?i)s$", "")));
    }
    return new SampleFormat(given(dataset), type, headerBytes, channels, roles);
  }

  private ImportSettings settings() {
    return new ImportSettings(
        Objects.requireNonNull(sampleRate),
        voltsPerUnit,
        Math.toRadians(drivePhase),
        referenceChannel == null ? OptionalInt.empty() : OptionalInt.of(referenceChannel - 1),
        given(receiveChannels)
            .map(text -> Values.integers("receive_channels", text, 1))
            .orElse(List.of())
            .stream()
            .map(channel -> channel - 1)
            .toList(),
        motion.equals("auto")
            ? Optional.empty()
            : Optional.of(Values.constant(ImportSettings.Motion.class, motion)),
        triggered,
        settlePeriods,
        optional(ironUg));
  }
}
