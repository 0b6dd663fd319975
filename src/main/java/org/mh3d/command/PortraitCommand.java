package org.mh3d.command;

import java.io.File;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import org.jspecify.annotations.Nullable;
import org.mh3d.base.Axis;
import org.mh3d.base.BadInputException;
import org.mh3d.command.option.Section;
import org.mh3d.command.option.Style;
import org.mh3d.command.option.Values;
import org.mh3d.io.Fingerprints;
import org.mh3d.io.Frames;
import org.mh3d.io.ScanFile;
import org.mh3d.io.ScanFiles;
import org.mh3d.io.ScanOptions;
import org.mh3d.io.image.ImageRecord;
import org.mh3d.portrait.PortraitBuilder;
import org.mh3d.portrait.PortraitSettings;
import org.mh3d.portrait.Portraits;
import org.mh3d.scan.Pass;
import org.mh3d.scan.Scan;
import org.scijava.plugin.Parameter;

/** A command that filters a scan into portraits. */
@Section("Portraits")
public abstract class PortraitCommand extends ScannerCommand {
  @Parameter(
      label = "Harmonics",
      required = false,
      description =
          "The harmonics to use, such as 2-5, 3 or 2,3,5. Default: 2-5 as far as the file holds them; with a single slab, all that rise above the noise.")
  @Nullable String harmonics;

  @Parameter(
      label = "Filter window",
      required = false,
      choices = {"hann", "tophat"},
      description = "The shape of the filter around each harmonic.")
  String window = "hann";

  @Parameter(
      label = "Frames",
      required = false,
      description =
          "Which frames to use: average, each (a time series), or a range to average, such as 2-4. Background frames are subtracted.")
  String frames = "average";

  @Parameter(
      label = "Empty-bore scan",
      required = false,
      style = Style.OPEN,
      description = "A scan of the empty bore with the same trajectory, to subtract from the scan.")
  @Nullable File background;

  @Parameter(
      label = "Remove offset",
      required = false,
      choices = {"none", "constant", "drift"},
      description =
          "Estimates and subtracts interference in each harmonic and slab, for scans with no background. The reconstruction then fits it along with the iron.")
  String removeOffset = "none";

  @Parameter(
      label = "Focus rests in each period",
      required = false,
      description =
          "Says that the focus is stepped. Needed only where it rests for a single period at each position, and the file does not mark that with numAverages above 1.")
  boolean stepped;

  @Override
  protected final ScanOptions scannerValues() {
    return super.scannerValues().withStepped(stepped);
  }

  @Override
  protected void prepare(Door door) {
    super.prepare(door);
    portraitSettings();
    chosenFrames();
    if (eachFrame() && !makesSeries()) {
      throw Values.refusal(
          "frames", frames, name() + " takes one frame or an average; give a number or a range");
    }
  }

  /** Whether this command honours {@code frames=each}. */
  protected boolean makesSeries() {
    return false;
  }

  protected final boolean eachFrame() {
    return frames.strip().equalsIgnoreCase("each");
  }

  /** The frames to average; all of them for {@code each}. */
  protected final Frames chosenFrames() {
    if (eachFrame() || frames.strip().equalsIgnoreCase("average")) {
      return Frames.ALL;
    }
    if (!Character.isDigit(frames.strip().charAt(0))) {
      throw Values.refusal("frames", frames, "give average, each, or a range such as 2-4");
    }
    return new Frames(Values.integers("frames", frames, 1));
  }

  /** The harmonics are empty unless the user named some. */
  protected final PortraitSettings portraitSettings() {
    return new PortraitSettings(
        given(harmonics).map(text -> Values.integers("harmonics", text, 2)).orElse(List.of()),
        Values.constant(org.mh3d.portrait.Window.class, window),
        Values.constant(PortraitSettings.Offset.class, removeOffset));
  }

  /** Opens a scan with the user's scanner values and frames. */
  protected final ScanFile openScan(Path scan) {
    return ScanFiles.open(scan, scannerValues().withFrames(chosenFrames()));
  }

  /** A scan's portraits as recorded, less the background. */
  protected final Portraits portraitsOf(Path scan, Door door) {
    String empty = background == null ? "" : Fingerprints.stamp(background.toPath());
    return session()
        .portraits
        .get(
            List.of(scan.toString(), Fingerprints.stamp(scan), empty, frames, filterKey()),
            () -> {
              try (ScanFile file = openScan(scan)) {
                return portraitsOf(file.scan(), portraitSettings(), door);
              }
            });
  }

  protected final Portraits portraitsOf(Scan scan, PortraitSettings settings, Door door) {
    Portraits portraits = PortraitBuilder.build(scan, settings, door.progress());
    if (background == null) {
      return portraits;
    }
    try (ScanFile empty = ScanFiles.open(background.toPath(), scannerValues())) {
      portraits
          .scanner()
          .requireSameAs(portraits.name(), empty.scan().scanner(), empty.scan().name());
      return PortraitBuilder.subtract(
          portraits,
          PortraitBuilder.build(
              empty.scan(), settings.withHarmonics(portraits.harmonics()), door.progress()));
    }
  }

  /** Changes whenever an option does that bears on the portraits of every scan. */
  final List<?> filterKey() {
    return Arrays.asList(
        gradient,
        driveAmplitude,
        driveAxis,
        driveFrequency,
        receiveAxes,
        harmonics,
        window,
        removeOffset,
        stepped);
  }

  /**
   * The portraits that the user gave as either a scan or an image, as ImageJ's active image if
   * neither. An image is taken as edited.
   */
  protected final PortraitSource portraitsFrom(
      @Nullable File scan, @Nullable String image, Door door) {
    if (scan != null) {
      return new PortraitSource(portraitsOf(scan.toPath(), door), Optional.empty());
    }
    return PortraitSource.of(
        door.openImage(Objects.requireNonNull(image)),
        scannerValues(),
        portraitSettings().harmonics());
  }

  /**
   * For {@link #prepare}: the image to take, given the options {@code scan} and {@code portraits}.
   */
  protected final @Nullable String imageUnlessScan(
      @Nullable File scan, @Nullable String image, Door door) {
    if (scan != null) {
      if (given(image).isPresent()) {
        throw new BadInputException("Both scan and portraits are given; keep one.");
      }
      return null;
    }
    for (String option : List.of("window", "frames", "background", "remove_offset", "stepped")) {
      if (options().isGiven(option)) {
        throw new BadInputException(
            "The option "
                + option
                + " works on a scan, and portraits are given. Build the portraits with it.");
      }
    }
    return given(image)
        .or(door::activeImage)
        .orElseThrow(() -> new BadInputException("Give scan=FILE or portraits=IMAGE."));
  }

  /** A record with these portraits' harmonics and scanner in place of the defaults. */
  protected final ImageRecord record(String content, Portraits portraits) {
    org.mh3d.scan.Scanner scanner = portraits.scanner();
    Map<String, String> resolved = new LinkedHashMap<>();
    resolved.put("harmonics", Values.joined(portraits.harmonics()));
    resolved.put(
        "gradient",
        Values.joined(
            Axis.ALL.stream()
                .map(axis -> ImageRecord.exact(scanner.gradientTeslaPerM().get(axis)))
                .toList()));
    resolved.put(
        "drive_amplitude",
        Values.joined(
            scanner.passes().stream().map(pass -> ImageRecord.exact(pass.amplitudeMt())).toList()));
    resolved.put(
        "drive_axis", Values.joined(scanner.passes().stream().map(Pass::driveAxis).toList()));
    scanner
        .driveFrequencyHz()
        .ifPresent(hertz -> resolved.put("drive_frequency", ImageRecord.exact(hertz)));
    resolved.put("receive_axes", Values.joined(scanner.passes().get(0).receiveAxes()));
    return record(content).with(resolved);
  }
}
