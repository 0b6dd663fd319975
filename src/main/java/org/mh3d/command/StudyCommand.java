package org.mh3d.command;

import ij.ImagePlus;
import java.io.File;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import org.jspecify.annotations.Nullable;
import org.mh3d.base.BadInputException;
import org.mh3d.command.batch.Attempts;
import org.mh3d.command.batch.Job;
import org.mh3d.command.batch.Shard;
import org.mh3d.command.option.Form;
import org.mh3d.command.option.Style;
import org.mh3d.command.option.Values;
import org.mh3d.command.study.RowFiles;
import org.mh3d.command.study.StudyResults;
import org.mh3d.command.support.Door;
import org.mh3d.command.support.MarkerChoice;
import org.mh3d.command.support.Mh3dCommand;
import org.mh3d.io.AtomicOutput;
import org.mh3d.io.InputFiles;
import org.mh3d.io.Version;
import org.mh3d.io.image.CheckedIron;
import org.mh3d.io.image.Hyperstack;
import org.mh3d.io.table.StudyRow;
import org.mh3d.io.table.StudySheet;
import org.mh3d.report.study.GroupMean;
import org.mh3d.report.study.OrganTable;
import org.mh3d.report.study.Visit;
import org.mh3d.workflow.AnimalMeasurement;
import org.mh3d.workflow.InputImage;
import org.mh3d.workflow.IronFormat;
import org.mh3d.workflow.IronImage;
import org.mh3d.workflow.Quantifier;
import org.scijava.command.Command;
import org.scijava.plugin.Parameter;
import org.scijava.plugin.Plugin;

/** From a study's sheet to its tables and its report. */
@Plugin(
    type = Command.class,
    headless = true,
    visible = false,
    name = "study",
    label = "Analyse Study...",
    description =
        "Reconstructs, registers and measures every row of a study's sheet. It writes one table of each organ's iron, the groups' means, and a report with plots over the days.")
@Form(
    first = {"sheet", "calibration", "standard", "output"},
    without = {"core_diameter", "region", "flip"},
    example = "sheet=study.csv calibration=point.mdf output=results")
public final class StudyCommand extends ManyScansCommand {
  /** The key in a sharpened image's record for all that it was made from. */
  private static final String SOURCE_KEY = "sharpened_from";

  @Parameter(
      label = "Sheet",
      style = Style.OPEN,
      description =
          "A CSV table with a row for each scan: animal, day, and scan or image. It may also give group, calibration, anatomy, labels, landmarks, dose_ug and pg_per_cell. Its paths are relative to it.")
  @Nullable File sheet;

  @Parameter(
      label = "Standard",
      required = false,
      style = Style.OPEN,
      description =
          "The JSON file that standards saved, for rows whose image is a commercial scanner's. Each is sharpened, and saved in µg among the results.")
  @Nullable File standard;

  @Parameter(
      label = "Folder for the results",
      style = Style.FOLDER,
      description =
          "The folder for the images, study-organs.csv, study-groups.csv and study.html, made if need be.")
  @Nullable File output;

  @Parameter(
      label = "Image format",
      required = false,
      choices = {"tif", "mdf", "nii.gz"},
      description = "The format of the images.")
  String format = "tif";

  @Parameter(
      label = "Shard",
      required = false,
      description =
          "One part of the rows, for a cluster's job array: 3/10 is the third of ten. A last run with no shard gathers them.")
  @Nullable String shard;

  @Parameter(
      label = "Save summary as",
      required = false,
      style = Style.SAVE + ",extensions:csv",
      description = "The table of how each row fared. Default: study-summary.csv among the images.")
  @Nullable File summary;

  @Parameter(
      label = "Save report as",
      required = false,
      style = Style.SAVE + Style.HTML,
      description = "The report. Default: study.html among the images.")
  @Nullable File report;

  @Parameter(
      label = "Redo finished scans",
      required = false,
      description =
          "Also reconstructs scans whose image was made from the same files, options and version.")
  boolean redo;

  @Parameter(
      label = "Save each tracer",
      required = false,
      style = Style.UNRECORDED,
      description =
          "With several calibrations: also saves a TIFF for each scan, with a channel of iron for each.")
  boolean byTracer;

  @Override
  protected void prepare(Door door) {
    super.prepare(door);
    part();
    List<StudyRow> scans =
        new StudySheet(sheet())
            .rows().stream().filter(row -> row.file("scan").isPresent()).toList();
    if (!scans.isEmpty() && scans.stream().allMatch(row -> row.file("calibration").isEmpty())) {
      if (!options().isGiven("calibration")) {
        throw new BadInputException(
            "The sheet lists scans, which need a calibration. Give calibration=FILE, a scan of a small sample of the tracer, or a column calibration.");
      }
      if (byTracer) {
        requireSeveralTracers();
      }
    }
  }

  @Override
  protected Optional<Path> folderToMake() {
    return Optional.of(folder());
  }

  private Shard part() {
    return given(shard).map(Shard::parse).orElse(Shard.WHOLE);
  }

  private Path sheet() {
    return Objects.requireNonNull(sheet).toPath();
  }

  private Path folder() {
    return Objects.requireNonNull(output).toPath();
  }

  @Override
  protected void execute(Door door) {
    StudySheet table = new StudySheet(sheet());
    RowFiles files = new RowFiles(sheet(), table.rows(), folder(), format);
    List<StudyRow> rows = part().of(table.rows());
    Quantifier quantifier =
        Quantifier.of(Optional.ofNullable(standard).map(File::toPath), Optional.empty());
    makeFolder(folder());
    StudyResults.Outputs outputs =
        new StudyResults.Outputs(
            folder(),
            place(summary, StudyResults.SUMMARY, ".csv"),
            place(null, OrganTable.KIND, ".csv"),
            place(null, GroupMean.KIND, ".csv"),
            place(report, "study", ".html"));
    notes().forEach(door::warn);
    table.warnings().forEach(door::warn);
    StudyResults results =
        new StudyResults(
            outputs, String.valueOf(sheet().getFileName()), rows, table.otherColumns(), door);
    Attempts<StudyRow> attempts =
        new Attempts<>(
            StudyRow::name,
            (row, within) -> take(row, files, quantifier, results, within),
            results::addFailure);
    Optional<RuntimeException> ourFault =
        Attempts.stoppable(
            () -> {
              Optional<RuntimeException> fault = attempts.tryEach(rows, door);
              results.finish(door);
              return fault;
            },
            results::saveSummary,
            results::standing,
            door);
    if (ourFault.isPresent()) {
      throw ourFault.get();
    }
    results.requireAll();
  }

  private AtomicOutput place(@Nullable File chosen, String name, String extension) {
    return outputTo(
        chosen != null ? chosen : folder().resolve(name + part().suffix() + extension).toFile());
  }

  /** Does one row, and says what was done. */
  private String take(
      StudyRow row, RowFiles files, Quantifier quantifier, StudyResults results, Door door) {
    door.progress().report("Checking " + row.name(), 0);
    if (row.problem().isPresent()) {
      throw new BadInputException(row.problem().get());
    }
    Optional<Job> job = files.job(row);
    Optional<String> labels =
        files.path(row, "labels").map(Path::toString).or(() -> option("labels"));
    Optional<String> landmarks =
        files.path(row, "landmarks").map(Path::toString).or(() -> option("landmarks"));
    // Opened first, so that a wrong name costs no reconstruction.
    files.path(row, "landmarks").ifPresent(InputFiles::require);
    AnimalMeasurement.Body body =
        new AnimalMeasurement.Body(
            files.path(row, "anatomy").map(Path::toString).map(door::openImage),
            labels.map(door::openImage),
            landmarks.map(text -> anatomy -> MarkerChoice.typed(text, anatomy)));
    String status = "read";
    if (job.isPresent()) {
      Map<String, String> own = new HashMap<>();
      files.list(row, "calibration").ifPresent(list -> own.put("calibration", list));
      labels.ifPresent(name -> own.put("labels", name));
      labels.flatMap(any -> landmarks).ifPresent(text -> own.put("landmarks", text));
      status = reconstruct(job.get(), forScan(job.get().source(), own), body, results, door);
    }
    Path image = job.map(Job::image).or(() -> files.path(row, "image")).orElseThrow();
    ImagePlus iron = door.openImage(image.toAbsolutePath().toString());
    if (standard != null && Quantifier.isVendors(CheckedIron.read(iron))) {
      image = files.sharpened(row);
      status = sharpen(iron, quantifier, image, results, door);
      iron = door.openImage(image.toAbsolutePath().toString());
    }
    Visit visit = AnimalMeasurement.of(row, image, iron, body, door.progress());
    results.add(visit, status);
    visit.image().warnings().forEach(door::warn);
    return switch (status) {
      case "done" -> (job.isPresent() ? "reconstructed" : "sharpened") + " and measured";
      case "skipped" -> "measured; its image was finished";
      default -> "measured";
    };
  }

  /** Saves the iron behind a vendor's image, and gives the row's status. */
  private String sharpen(
      ImagePlus given, Quantifier quantifier, Path file, StudyResults results, Door door) {
    String request =
        String.join(
            " ",
            Version.current(),
            InputImage.of(given).stamp(),
            record(IronImage.CONTENT).get("standard_sha256").orElseThrow());
    if (!redo
        && Job.recordOf(file).flatMap(made -> made.get(SOURCE_KEY)).equals(Optional.of(request))) {
      return "skipped";
    }
    AtomicOutput target = outputTo(file.toFile());
    Hyperstack iron = quantifier.sharpened(CheckedIron.read(given), door.progress()).image();
    if (Files.exists(file)) {
      results.setAsideOthers(file, part(), door);
    }
    IronFormat.save(iron.withRecord(iron.record().with(SOURCE_KEY, request)), target);
    return "done";
  }

  /** An option's value, unless it is left out or "none". */
  private Optional<String> option(String name) {
    return given(text(this, name)).filter(typed -> !typed.equalsIgnoreCase("none"));
  }

  private static String text(Mh3dCommand command, String option) {
    return command.options().text(command.options().find(option).orElseThrow());
  }

  /** Gives the row's status. */
  private String reconstruct(
      Job job,
      ReconstructCommand single,
      AnimalMeasurement.Body body,
      StudyResults results,
      Door door) {
    single.prepare(door);
    List<Path> calibrations = Values.paths("calibration", text(single, "calibration"));
    calibrations.forEach(InputFiles::require);
    boolean parted = byTracer && calibrations.size() > 1;
    // The request's hash misses a change to labels that are a folder or an open image.
    if (finished(job, single, parted)
        .filter(record -> !redo && (body.labels().isEmpty() || body.guided(record)))
        .isPresent()) {
      return "skipped";
    }
    AtomicOutput file = single.outputTo(job.image().toFile());
    Optional<AtomicOutput> tracers =
        parted ? Optional.of(single.outputTo(job.tracers().toFile())) : Optional.empty();
    IronImage iron = single.iron(door);
    if (Files.exists(job.image())) {
      results.setAsideOthers(job.image(), part(), door);
    }
    tracers.ifPresent(iron::saveTracers);
    iron.save(file);
    return "done";
  }
}
