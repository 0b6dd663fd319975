package org.mh3d.command.stage;

import ij.ImagePlus;
import java.io.File;
import java.nio.file.Path;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import org.jspecify.annotations.Nullable;
import org.mh3d.base.BadInputException;
import org.mh3d.command.option.OrWord;
import org.mh3d.command.option.Section;
import org.mh3d.command.option.Style;
import org.mh3d.command.option.Values;
import org.mh3d.command.support.Door;
import org.mh3d.command.support.FileList;
import org.mh3d.io.InputFiles;
import org.mh3d.io.image.Tracers;
import org.mh3d.io.json.CalibrationJson;
import org.mh3d.io.table.ProbeTable;
import org.mh3d.workflow.CalibrationRequest;
import org.mh3d.workflow.FieldRequest;
import org.mh3d.workflow.InputFile;
import org.mh3d.workflow.InputImage;
import org.mh3d.workflow.StageSetup;
import org.scijava.plugin.Parameter;

/** What is known of the tracer, the receive chain and the fields. */
@Section("Calibration")
public abstract class CalibrationOptions extends PortraitOptions {
  @Parameter(
      label = "Calibration",
      required = false,
      style = Style.LIST,
      description =
          "A scan of a small sample of the tracer, or the JSON that calibrate saved. With neither, give core_diameter. To part tracers, reconstruct, deconvolve and batch take up to four, with commas.")
  private @Nullable File calibration;

  @Parameter(
      label = "Iron in the sample (µg)",
      required = false,
      style = Style.POSITIVE,
      description =
          "The iron in the calibration sample, in µg. Default: from the file's tracer volume and concentration.")
  private @Nullable Double calibrationUg;

  @Parameter(
      label = "Its uncertainty (%)",
      required = false,
      min = "0",
      max = "100",
      description =
          "The standard uncertainty of the sample's stated iron, in percent. It widens every amount's interval. Default: none, or what the saved calibration holds.")
  private @Nullable Double calibrationError;

  @Parameter(
      label = "Core diameter (nm)",
      required = false,
      min = "5",
      max = "100",
      description =
          "The tracer's core diameter in nm, for want of a small sample. The phases are then estimated from the scan itself, and the image is in arbitrary units. With fit, the tracer, the gains and the drive are all fitted to the scan.")
  @OrWord(word = "fit", flag = "fitTracer")
  private @Nullable Double coreDiameter;

  @Parameter(label = "Fit the tracer", required = false, description = "core_diameter=fit.")
  private boolean fitTracer;

  @Parameter(
      label = "Phase region",
      required = false,
      description =
          "With core_diameter: where on the portraits to read the phases. selection, manager, a .roi or .zip file, or x,y,width,height[,slice] in pixels. Default: the area drawn on the portraits, or else their brightest pixels.")
  private @Nullable String region;

  @Parameter(
      label = "Flip harmonics",
      required = false,
      description =
          "With core_diameter: the harmonics whose automatic sign is to be reversed, such as 2,4.")
  private @Nullable String flip;

  @Parameter(
      label = "Coil map",
      required = false,
      style = Style.IMAGE,
      description =
          "The receive coil's sensitivity, if it is not uniform: a table of probe points, or a calibrated image with the channels bx, by, bz or the one along the coil's axis.")
  private @Nullable String coil;

  @Parameter(
      label = "Measured drive field",
      required = false,
      style = Style.IMAGE,
      description =
          "The drive field at its peak, if you have measured it: a table of probe points (x_mm, y_mm, z_mm, bx_mt, by_mt, bz_mt), or a calibrated image in mT.")
  private @Nullable String driveField;

  @Parameter(
      label = "Measured selection field",
      required = false,
      style = Style.IMAGE,
      description =
          "The selection field with the focus at the origin, if you have measured it: such a table or image.")
  private @Nullable String selectionField;

  @Override
  protected void prepare(Door door) {
    super.prepare(door);
    flipped();
    checkSeveral();
    if (fitTracer && coreDiameter != null) {
      throw new BadInputException("Both coreDiameter and fitTracer are given; keep one.");
    }
    if (calibration != null && hasCoreDiameter()) {
      throw new BadInputException(
          "Both calibration and core_diameter are given; keep one. A calibration holds the tracer.");
    }
    for (String option : List.of("region", "flip")) {
      if (fitTracer && options().isGiven(option)) {
        throw new BadInputException(
            "core_diameter=fit finds the phases and their signs from the whole scan. Leave "
                + option
                + " out, or give core_diameter in nm.");
      }
      if (coreDiameter == null && options().isGiven(option)) {
        throw new BadInputException(
            "The option "
                + option
                + " is for estimating phases with no small sample. Give core_diameter too (in nm; 20-25 is usual), or leave it out.");
      }
    }
    if ((calibrationUg != null || calibrationError != null) && hasCoreDiameter()) {
      throw new BadInputException(
          (calibrationUg != null ? "calibration_ug is" : "calibration_error is of")
              + " the iron in a small sample, and core_diameter stands in for such a sample; keep one.");
    }
  }

  /** Whether the command can part several tracers. */
  protected boolean partsTracers() {
    return false;
  }

  private List<Path> calibrationFiles() {
    return calibration == null ? List.of() : Values.paths("calibration", calibration.getPath());
  }

  private void checkSeveral() {
    List<Path> files = calibrationFiles();
    if (files.size() < 2) {
      return;
    }
    files.forEach(InputFiles::require);
    if (!partsTracers()) {
      throw new BadInputException(
          "%s takes one calibration, and %s are given. Keep one, or part the tracers with reconstruct, deconvolve or batch."
              .formatted(name(), files.size()));
    }
    if (files.size() > Tracers.MOST) {
      throw new BadInputException(
          "%s calibrations are given, and at most %s tracers can be parted. Keep those that the subject holds."
              .formatted(files.size(), Tracers.MOST));
    }
    if (files.stream().map(FileList::place).distinct().count() < files.size()) {
      throw new BadInputException(
          "The same calibration is given twice, and a tracer cannot be parted from itself. Give each file once.");
    }
    if (calibrationUg != null) {
      throw new BadInputException(
          "calibration_ug is the iron in one sample, and several calibrations are given. Run calibrate on each sample with its calibration_ug, and list the JSON files.");
    }
  }

  /** Refuses a choice, such as "method=model", that knows one tracer only. */
  protected final void requireOneTracer(String choice) {
    if (calibrationFiles().size() > 1) {
      throw new BadInputException(
          choice
              + " is for one tracer, and several calibrations are given. Leave it out, or keep one calibration.");
    }
  }

  /** Refuses by_tracer where there is nothing to part. */
  protected final void requireSeveralTracers() {
    if (calibrationFiles().size() < 2) {
      throw new BadInputException(
          "by_tracer saves a channel for each of several calibrations. Give two to four, as in calibration=free.json,cells.json, or leave it out.");
    }
  }

  private boolean hasCoreDiameter() {
    return coreDiameter != null || fitTracer;
  }

  /** For {@link #prepare}, where no portraits can bring a calibration with them. */
  protected final void requireCalibration() {
    if (calibration == null && !hasCoreDiameter()) {
      throw CalibrationRequest.missing();
    }
  }

  /** The request, given the image of the portraits if they came as one. */
  protected final CalibrationRequest calibrationRequest(Optional<ImagePlus> portraits, Door door) {
    return request(calibrationFiles().stream().findFirst(), portraits, door);
  }

  /** For a stage of one tracer, on portraits that may come from an image. */
  protected final StageSetup setup(Optional<ImagePlus> portraits, Door door) {
    return StageSetup.of(workflow(door), calibrationRequest(portraits, door));
  }

  /** One for each tracer, and at least one. */
  protected final List<CalibrationRequest> calibrationRequests(
      Optional<ImagePlus> portraits, Door door) {
    return calibration == null
        ? List.of(calibrationRequest(portraits, door))
        : calibrationFiles().stream()
            .map(file -> request(Optional.of(file), portraits, door))
            .toList();
  }

  private CalibrationRequest request(
      Optional<Path> file, Optional<ImagePlus> portraits, Door door) {
    if (coreDiameter != null && given(region).isEmpty() && Areas.selection(portraits).isPresent()) {
      // Set here, so that the record says it.
      region = "selection";
    }
    return new CalibrationRequest(
        Optional.empty(),
        file.map(Path::toFile).map(InputFile::of),
        optional(calibrationUg),
        optional(calibrationError),
        optional(coreDiameter),
        fitTracer,
        given(region).map(text -> Areas.named("region", text, portraits, door)),
        flipped(),
        filterRequest(),
        new FieldRequest(
            field("coil", coil, door),
            field("drive_field", driveField, door),
            field("selection_field", selectionField, door)));
  }

  private static Optional<FieldRequest.Source> field(
      String option, @Nullable String typed, Door door) {
    return given(typed)
        .map(
            name -> {
              if (!ProbeTable.isNamedAsOne(name)) {
                return new FieldRequest.Image(InputImage.of(door.openImage(name)));
              }
              Path file = Values.path(option, name);
              InputFiles.require(file);
              return new FieldRequest.Table(InputFile.of(file.toFile()));
            });
  }

  /** Whether the calibration is a scan, as far as can be told before the files are checked. */
  final boolean hasSampleScan() {
    return calibration != null
        && !(calibration.isFile() && CalibrationJson.isJson(calibration.toPath()));
  }

  private Set<Integer> flipped() {
    return Set.copyOf(given(flip).map(text -> Values.integers("flip", text, 2)).orElse(List.of()));
  }
}
