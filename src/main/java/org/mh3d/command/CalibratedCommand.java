package org.mh3d.command;

import java.io.File;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.OptionalDouble;
import java.util.Set;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.mh3d.base.BadInputException;
import org.mh3d.base.Planes;
import org.mh3d.calibration.Calibration;
import org.mh3d.calibration.Gain;
import org.mh3d.calibration.PointFit;
import org.mh3d.calibration.phase.PhaseCalibration;
import org.mh3d.command.option.Section;
import org.mh3d.command.option.Style;
import org.mh3d.command.option.Values;
import org.mh3d.io.Fingerprints;
import org.mh3d.io.ScanFile;
import org.mh3d.io.ScanFiles;
import org.mh3d.io.image.CoilMaps;
import org.mh3d.io.image.ImagePluses;
import org.mh3d.io.image.ImageRecord;
import org.mh3d.io.image.PsfStacks;
import org.mh3d.io.json.CalibrationJson;
import org.mh3d.physics.CoilMap;
import org.mh3d.physics.Tracer;
import org.mh3d.portrait.Portrait;
import org.mh3d.portrait.PortraitBuilder;
import org.mh3d.portrait.Portraits;
import org.mh3d.scan.Scan;
import org.scijava.plugin.Parameter;

/** A command that needs to know the tracer and the receive chain. */
@Section("Calibration")
public abstract class CalibratedCommand extends PortraitCommand {
  @Parameter(
      label = "Calibration",
      required = false,
      style = Style.OPEN,
      description =
          "A scan of a small sample of the tracer, or the JSON that calibrate saved. With neither, give core_diameter.")
  @Nullable File calibration;

  @Parameter(
      label = "Iron in the sample (µg)",
      required = false,
      style = Style.POSITIVE,
      description =
          "The iron in the calibration sample, in µg. Default: from the file's tracer volume and concentration.")
  @Nullable Double calibrationUg;

  @Parameter(
      label = "Core diameter (nm)",
      required = false,
      min = "5",
      max = "100",
      description =
          "The tracer's core diameter in nm, for want of a small sample. The phases are then estimated from the scan itself, and the image is in arbitrary units.")
  @Nullable Double coreDiameter;

  @Parameter(
      label = "Phase region",
      required = false,
      description =
          "With core_diameter: where on the portraits to read the phases. selection, manager, a .roi or .zip file, or x,y,width,height[,slice] in pixels. Default: the area drawn on the portraits, or else their brightest pixels.")
  @Nullable String region;

  @Parameter(
      label = "Flip harmonics",
      required = false,
      description =
          "With core_diameter: the harmonics whose automatic sign is to be reversed, such as 2,4.")
  @Nullable String flip;

  @Parameter(
      label = "Coil map",
      required = false,
      style = Style.IMAGE,
      description =
          "The receive coil's sensitivity, if it is not uniform: a calibrated image on any grid, with the channels bx, by, bz or the one along the coil's axis.")
  @Nullable String coil;

  /** Portraits as recorded, and the calibration that covers all their harmonics. */
  public record Calibrated(Portraits portraits, Calibration calibration) {
    List<String> warnings() {
      return Stream.concat(portraits.warnings().stream(), calibration.warnings().stream())
          .distinct()
          .toList();
    }
  }

  @Override
  protected void prepare(Door door) {
    super.prepare(door);
    flipped();
    if (calibration != null && coreDiameter != null) {
      throw new BadInputException(
          "Both calibration and core_diameter are given; keep one. A calibration holds the tracer.");
    }
    for (String option : List.of("region", "flip")) {
      if (coreDiameter == null && options().isGiven(option)) {
        throw new BadInputException(
            "The option "
                + option
                + " is for estimating phases with no small sample. Give core_diameter too (in nm; 20-25 is usual), or leave it out.");
      }
    }
    if (calibrationUg != null && coreDiameter != null) {
      throw new BadInputException(
          "calibration_ug is the iron in a small sample, and core_diameter stands in for such a sample; keep one.");
    }
  }

  protected final boolean hasCalibration() {
    return calibration != null || coreDiameter != null;
  }

  protected static BadInputException noCalibration() {
    return new BadInputException(
        "There is no calibration. Give calibration=FILE (a scan of a small sample, or the JSON that calibrate saved), or core_diameter=NM for an image in arbitrary units.");
  }

  /** The calibration that the options name, or else the one that the portraits were built with. */
  protected final Calibrated calibrated(PortraitSource source, Door door) {
    Portraits portraits = source.portraits();
    if (coreDiameter != null) {
      return new Calibrated(portraits, phasesOf(source, coreDiameter, door));
    }
    return matched(
        source,
        calibration == null
            ? withIron(source.calibration().orElseThrow(CalibratedCommand::noCalibration))
            : fromFile(calibration.toPath(), portraits, door));
  }

  protected final Calibrated calibrated(Portraits portraits, Door door) {
    return calibrated(new PortraitSource(portraits, Optional.empty()), door);
  }

  /** Harmonics that the user did not name are used as far as the calibration has them. */
  final Calibrated matched(PortraitSource source, Calibration known) {
    Portraits portraits = source.portraits();
    portraits.scanner().requireSameAs(portraits.name(), known.scanner(), known.name());
    Portraits kept = portraits.select(usable(portraits, known.harmonics()));
    return new Calibrated(
        source.isInPhaseOnly() && !holdsSignsOnly(known) ? takenAsCorrected(kept, known) : kept,
        known);
  }

  /**
   * Such a calibration was made from in-phase portraits too, and its signs still have to be
   * applied.
   */
  private static boolean holdsSignsOnly(Calibration known) {
    return known.gains().stream().allMatch(gain -> Math.abs(Math.sin(gain.rotationRad())) < 1e-5);
  }

  final List<Integer> usable(Portraits portraits, List<Integer> offered) {
    List<Integer> both = portraits.harmonics().stream().filter(offered::contains).toList();
    return both.isEmpty() || given(harmonics).isPresent() ? portraits.harmonics() : both;
  }

  private static Portraits takenAsCorrected(Portraits plain, Calibration known) {
    return plain.withChannels(
        plain.channels().stream()
            .map(
                portrait ->
                    new Portrait(
                        portrait.channel(),
                        portrait.inPhase(),
                        null,
                        known.gain(portrait.channel()).rotationRad(),
                        portrait.noiseVolts()))
            .toList());
  }

  private Calibration phasesOf(PortraitSource source, double diameterNm, Door door) {
    door.progress().report("Estimating the phases", 0);
    region = given(region).or(() -> source.selection().map(drawn -> "selection")).orElse(null);
    Optional<Planes> where = given(region).map(text -> source.mask("region", text, door));
    return PhaseCalibration.estimate(
        source.portraits(), Tracer.ideal(diameterNm), where, flipped());
  }

  private Set<Integer> flipped() {
    return Set.copyOf(given(flip).map(text -> Values.integers("flip", text, 2)).orElse(List.of()));
  }

  private Calibration fromFile(Path file, Portraits portraits, Door door) {
    if (CalibrationJson.isJson(file)) {
      return session()
          .calibration
          .get(
              Arrays.asList(file, Fingerprints.stamp(file), calibrationUg),
              () -> withIron(CalibrationJson.read(file)));
    }
    Optional<CoilMap> map = coil(portraits.scanner(), door);
    return session()
        .calibration
        .get(
            Arrays.asList(
                file,
                Fingerprints.stamp(file),
                calibrationUg,
                filterKey(),
                portraits.harmonics(),
                map),
            () ->
                PointFit.calibrate(
                    sampleFor(file, portraits, door),
                    optional(calibrationUg),
                    map,
                    door.progress()));
  }

  /** The portraits of the calibration sample, with the harmonics of these. */
  final Portraits sampleFor(Path file, Portraits portraits, Door door) {
    try (ScanFile sample = ScanFiles.open(file, scannerValues())) {
      Scan scan = sample.scan();
      portraits.scanner().requireSameAs(portraits.name(), scan.scanner(), scan.name());
      return PortraitBuilder.build(
          scan,
          portraitSettings().withHarmonics(usable(portraits, scan.signal().harmonics())),
          door.progress());
    }
  }

  /** A saved calibration, rescaled if the user has since learnt the sample's iron. */
  final Calibration withIron(Calibration saved) {
    if (calibrationUg == null) {
      return saved;
    }
    if (saved.samplePositionMm().isEmpty()) {
      throw new BadInputException(
          saved.name()
              + " holds phases alone and no sample, so calibration_ug cannot scale it. Leave that out, or calibrate with a small sample.");
    }
    double factor = saved.ironUg().orElse(1) / calibrationUg;
    List<Gain> gains =
        saved.gains().stream()
            .map(
                gain ->
                    new Gain(
                        gain.channel(),
                        gain.volts() * factor,
                        gain.phaseRad(),
                        gain.lagRad(),
                        gain.misfit()))
            .toList();
    return saved.withGains(gains, OptionalDouble.of(calibrationUg));
  }

  /**
   * The same object for as long as the map stays the same, so that what was built on it is kept.
   */
  protected final Optional<CoilMap> coil(org.mh3d.scan.Scanner scanner, Door door) {
    return given(coil)
        .map(door::openImage)
        .map(
            image ->
                session()
                    .coil
                    .get(
                        List.of(
                            ImagePluses.sha256(image),
                            image.getCalibration().toString(),
                            image.getTitle(),
                            scanner),
                        () -> CoilMaps.read(image, scanner)));
  }

  /** A record that holds the calibration itself, and what the user was warned of. */
  protected final ImageRecord record(String content, Calibrated data) {
    ImageRecord record =
        record(content, data.portraits())
            .with(PsfStacks.CALIBRATION_KEY, CalibrationJson.line(data.calibration()));
    OptionalDouble iron = data.calibration().ironUg();
    return iron.isPresent() ? record.with("calibration_ug", iron.getAsDouble()) : record;
  }
}
