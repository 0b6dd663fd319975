package org.mh3d.command;

import java.io.File;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import org.jspecify.annotations.Nullable;
import org.mh3d.command.batch.Batch;
import org.mh3d.command.batch.BatchSources;
import org.mh3d.command.batch.BatchSummary;
import org.mh3d.command.batch.Job;
import org.mh3d.command.batch.Shard;
import org.mh3d.command.option.Form;
import org.mh3d.command.option.Style;
import org.mh3d.command.support.Door;
import org.mh3d.command.support.FileChecks;
import org.mh3d.io.AtomicOutput;
import org.mh3d.io.image.ImageRecord;
import org.mh3d.workflow.IronImage;
import org.mh3d.workflow.Titles;
import org.scijava.command.Command;
import org.scijava.plugin.Parameter;
import org.scijava.plugin.Plugin;

/** Many scans with one set of options. */
@Plugin(
    type = Command.class,
    headless = true,
    visible = false,
    name = "batch",
    label = "Batch Reconstruct MPI Scans...",
    description =
        "Reconstructs every scan in a folder or pattern. It goes on past a bad file, skips what is finished, and writes one summary and one table of all sources.")
@Form(
    first = {"scans", "calibration", "output", "report"},
    example = "scans=study calibration=point.mdf output=images")
public final class BatchCommand extends ManyScansCommand {
  @Parameter(
      label = "Scans",
      style = Style.FOLDER,
      description =
          "A folder, for all its .mdf files, or a pattern such as study/*.csv or study/**/mouse*.mdf. With angles, a folder that holds a file for each is one scan.")
  @Nullable String scans;

  @Parameter(
      label = "Folder for the images",
      style = Style.FOLDER,
      description = "The folder for the images, made if need be. The scan a.mdf gives a-iron.tif.")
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
      description = "One part of the scans, for a cluster's job array: 3/10 is the third of ten.")
  @Nullable String shard;

  @Parameter(
      label = "Save summary as",
      required = false,
      style = Style.SAVE + ",extensions:csv",
      description =
          "The summary table. Default: batch-summary.csv among the images, or batch-summary-3-of-10.csv for a shard.")
  @Nullable File summary;

  @Parameter(
      label = "Save report as",
      required = false,
      style = Style.SAVE + Style.HTML,
      description =
          "An HTML file with each scan's pictures, sources and warnings, and the methods.")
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
          "With several calibrations: also saves a-tracers.tif, with a channel of iron for each.")
  boolean byTracer;

  @Override
  protected void prepare(Door door) {
    super.prepare(door);
    requireCalibration();
    if (byTracer) {
      requireSeveralTracers();
    }
    part();
    jobs();
  }

  @Override
  protected Optional<Path> folderToMake() {
    return Optional.of(folder());
  }

  private Shard part() {
    return given(shard).map(Shard::parse).orElse(Shard.WHOLE);
  }

  private Path folder() {
    return Objects.requireNonNull(output).toPath();
  }

  private List<Job> jobs() {
    List<Path> others = new ArrayList<>(FileChecks.inputs(options()));
    Optional.ofNullable(summary).map(File::toPath).ifPresent(others::add);
    return Job.all(
        Objects.requireNonNull(scans),
        folder(),
        format,
        others,
        scannerValues().anglesDeg().size());
  }

  @Override
  protected void execute(Door door) {
    List<Job> jobs = part().of(jobs());
    makeFolder(folder());
    AtomicOutput table =
        outputTo(
            summary != null ? summary : folder().resolve(BatchSummary.nameFor(part())).toFile());
    notes().forEach(door::warn);
    BatchSources sources =
        new BatchSources(
            folder(),
            outputTo(folder().resolve(BatchSources.nameFor(part())).toFile()),
            Optional.ofNullable(report).map(this::outputTo));
    Batch.run(jobs, this::reconstruct, table, sources, door);
  }

  private String reconstruct(Job job, BatchSummary results, Door door) {
    door.progress().report("Checking " + Titles.fileName(job.scan().toString()), 0);
    ReconstructCommand single = forScan(job.source(), Map.of());
    Optional<ImageRecord> earlier = finished(job, single, byTracer).filter(found -> !redo);
    if (earlier.isPresent()) {
      results.add(job.scan(), "skipped", earlier.get(), job.image());
      return "skipped, since its image is finished";
    }
    makeFolder(job.image().resolveSibling(""));
    AtomicOutput file = single.outputTo(job.image().toFile());
    Optional<AtomicOutput> tracers =
        byTracer ? Optional.of(single.outputTo(job.tracers().toFile())) : Optional.empty();
    results.save();
    IronImage iron = single.iron(door);
    if (Files.exists(job.image())) {
      for (Path outdated : results.setAsideOthers(folder(), job.image(), part())) {
        door.warn(
            "An earlier summary lists images that are replaced, and is now " + outdated + ".");
      }
    }
    tracers.ifPresent(iron::saveTracers);
    iron.save(file);
    results.add(job.scan(), "done", iron.image().fullRecord(), job.image());
    results.save();
    iron.warnings().forEach(door::warn);
    return iron.summary();
  }
}
