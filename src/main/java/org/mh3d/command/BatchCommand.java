package org.mh3d.command;

import ij.ImagePlus;
import ij.gui.Roi;
import java.io.File;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.HashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.mh3d.base.BadInputException;
import org.mh3d.base.CancelledException;
import org.mh3d.base.Progress;
import org.mh3d.command.option.Form;
import org.mh3d.command.option.Style;
import org.mh3d.command.option.Values;
import org.mh3d.io.AtomicOutput;
import org.mh3d.io.InputFiles;
import org.mh3d.io.image.ImageFiles;
import org.mh3d.io.image.ImageRecord;
import org.scijava.command.Command;
import org.scijava.plugin.Parameter;
import org.scijava.plugin.Plugin;

/** Many scans with one calibration and one set of options. */
@Plugin(
    type = Command.class,
    headless = true,
    visible = false,
    name = "batch",
    label = "Batch Reconstruct MPI Scans...",
    description =
        "Reconstructs every scan in a folder or pattern. It goes on past a bad file, skips what is finished, and writes one summary table.")
@Form(
    first = {"scans", "calibration", "output"},
    example = "scans=study calibration=point.mdf output=images")
public final class BatchCommand extends SolveCommand {
  @Parameter(
      label = "Scans",
      style = Style.FOLDER,
      description =
          "A folder, for all its .mdf files, or a pattern such as study/*.csv or study/**/mouse*.mdf.")
  @Nullable String scans;

  @Parameter(
      label = "Folder for the images",
      style = Style.FOLDER,
      description = "The folder for the images, made if need be. The scan a.mdf gives a-iron.tif.")
  @Nullable File output;

  @Parameter(
      label = "Image format",
      required = false,
      choices = {"tif", "mdf"},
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
      label = "Redo finished scans",
      required = false,
      description =
          "Also reconstructs scans whose image was made from the same files, options and version.")
  boolean redo;

  @Override
  protected boolean makesSeries() {
    return true;
  }

  @Override
  protected void prepare(Door door) {
    super.prepare(door);
    if (!hasCalibration()) {
      throw noCalibration();
    }
    part();
    jobs();
  }

  private Shard part() {
    return given(shard).map(Shard::parse).orElse(Shard.WHOLE);
  }

  private Path folder() {
    return Objects.requireNonNull(output).toPath();
  }

  private record Job(Path scan, Path image) {}

  /**
   * Without the calibration and our own outputs, so that the list is the same while other shards
   * write.
   */
  private List<Job> jobs() {
    ScanList list = ScanList.of(Objects.requireNonNull(scans));
    List<Job> found =
        list.scans().stream()
            .map(
                scan ->
                    new Job(
                        list.root().resolve(scan),
                        folder()
                            .resolve(scan)
                            .resolveSibling(title(scan.toString(), "iron") + "." + format)))
            .toList();
    Set<Path> others =
        Stream.concat(
                FileChecks.inputs(options()).stream(), Stream.ofNullable(summary).map(File::toPath))
            .map(BatchCommand::place)
            .collect(Collectors.toSet());
    List<Job> jobs =
        found.stream()
            .filter(job -> !others.contains(place(job.scan)) && !isResult(job.scan))
            .toList();
    Set<Path> taken = jobs.stream().map(job -> place(job.scan)).collect(Collectors.toSet());
    if (jobs.isEmpty()) {
      throw Values.refusal(
          "scans",
          scans,
          "no scan was found there; a folder gives its .mdf files, and a pattern such as folder/*.csv any others");
    }
    Map<String, Path> byImage = new HashMap<>();
    for (Job job : jobs) {
      Path twin = byImage.put(job.image.toString().toLowerCase(Locale.ROOT), job.scan);
      if (taken.contains(place(job.image))) {
        throw new BadInputException(
            "The image of "
                + job.scan
                + " would overwrite the scan "
                + job.image
                + ". Give another output folder.");
      }
      if (twin != null) {
        throw new BadInputException(
            twin
                + " and "
                + job.scan
                + " would both give "
                + job.image
                + ". Rename one, or narrow the pattern.");
      }
    }
    return jobs;
  }

  /** One name for a file, however it was reached. */
  private static Path place(Path file) {
    try {
      return file.toRealPath();
    } catch (IOException e) {
      return file.toAbsolutePath().normalize();
    }
  }

  @Override
  protected void execute(Door door) {
    List<Job> jobs = part().of(jobs());
    makeFolder(folder());
    AtomicOutput table =
        outputTo(
            summary != null ? summary : folder().resolve(BatchSummary.nameFor(part())).toFile());
    notes().forEach(door::warn);
    BatchSummary results = new BatchSummary(table, jobs.stream().map(Job::scan).toList());
    // Ctrl+C ends a command line with no exception. ImageJ has no window left to tell by then.
    Thread farewell = new Thread(() -> door.text(results.standing()));
    if (!door.showsImages()) {
      Runtime.getRuntime().addShutdownHook(farewell);
    }
    Optional<RuntimeException> ourFault;
    try {
      ourFault = tryEach(jobs, results, door);
    } catch (CancelledException e) {
      // An interrupted thread cannot write to a file's channel.
      boolean interrupted = Thread.interrupted();
      results.save();
      door.text(results.standing());
      if (interrupted) {
        Thread.currentThread().interrupt();
      }
      throw e;
    } finally {
      forget(farewell);
    }
    results.save();
    if (door.showsImages()) {
      door.table(results.table());
    }
    door.text("Summary: " + table.path());
    if (ourFault.isPresent()) {
      throw ourFault.get();
    }
    if (!results.failed().isEmpty()) {
      throw new BadInputException(
          results.failed().size()
              + " of "
              + jobs.size()
              + " scans failed, the first being "
              + results.failed().get(0)
              + ". "
              + table.path()
              + " gives each cause; mend them and run the batch again.");
    }
  }

  private static void forget(Thread hook) {
    try {
      Runtime.getRuntime().removeShutdownHook(hook);
    } catch (IllegalStateException e) {
      // The process is ending, and the hook is running.
    }
  }

  /** Goes on past every failure, and gives the last one that was our own fault. */
  private Optional<RuntimeException> tryEach(List<Job> jobs, BatchSummary results, Door door) {
    Optional<RuntimeException> ourFault = Optional.empty();
    for (int i = 0; i < jobs.size(); i++) {
      Job job = jobs.get(i);
      String count = (i + 1) + "/" + jobs.size() + " ";
      try {
        door.text(
            count + job.scan + ": " + reconstruct(job, results, new WithinBatch(door, count)));
      } catch (CancelledException e) {
        throw e;
      } catch (RuntimeException | OutOfMemoryError e) {
        if (Thread.currentThread().isInterrupted()) {
          throw new CancelledException("Interrupted");
        }
        String message = String.valueOf(e.getMessage());
        if (e instanceof OutOfMemoryError) {
          message = "It is too large for the memory limit; give Java more.";
        } else if (e instanceof RuntimeException fault && !(e instanceof BadInputException)) {
          message = "A fault in MH3D: " + e;
          ourFault = Optional.of(fault);
        }
        results.addFailure(job.scan, message);
        door.text(count + job.scan + ": failed. " + message);
      }
    }
    return ourFault;
  }

  /** Says in a few words what was done. */
  private String reconstruct(Job job, BatchSummary results, Door door) {
    door.progress().report("Checking " + fileName(job.scan.toString()), 0);
    InputFiles.require(job.scan);
    ReconstructCommand single = forScan(job.scan);
    Optional<ImageRecord> earlier =
        redo
            ? Optional.empty()
            : recordOf(job.image)
                .filter(
                    record ->
                        record
                            .get(ReconstructCommand.REQUEST_KEY)
                            .equals(Optional.of(single.requestSha256())));
    if (earlier.isPresent()) {
      results.add(job.scan, "skipped", earlier.get(), job.image);
      return "skipped, since its image is finished";
    }
    makeFolder(job.image.resolveSibling(""));
    AtomicOutput file = AtomicOutput.to(job.image, FileChecks.inputs(single.options()));
    results.save();
    IronImage iron = single.iron(door);
    if (Files.exists(job.image)) {
      for (Path outdated : results.setAsideOthers(folder(), job.image, part())) {
        door.warn(
            "An earlier summary lists images that are replaced, and is now " + outdated + ".");
      }
    }
    iron.save(file);
    results.add(job.scan, "done", iron.image().fullRecord(), job.image);
    results.save();
    iron.warnings().forEach(door::warn);
    return iron.summary();
  }

  /** Empty if there is no image, or a damaged one that is to be made again. */
  private static Optional<ImageRecord> recordOf(Path image) {
    try {
      return Optional.of(ImageFiles.record(image));
    } catch (BadInputException e) {
      return Optional.empty();
    }
  }

  private static void makeFolder(Path folder) {
    try {
      if (!Files.isDirectory(folder)) {
        Files.createDirectories(folder);
      }
    } catch (IOException e) {
      throw new BadInputException(
          "Cannot make the output folder "
              + folder
              + ": a file is in the way, or permission is denied. Give another folder.",
          e);
    }
  }

  /** The user's door, with each stage and warning marked by the scan's number. */
  private record WithinBatch(Door outer, String count) implements Door {
    @Override
    public Progress progress() {
      Progress shown = outer.progress();
      return (stage, fraction) -> shown.report(count + stage, fraction);
    }

    @Override
    public boolean showsImages() {
      return outer.showsImages();
    }

    @Override
    public void text(String text) {
      outer.text(text);
    }

    @Override
    public void warn(String warning) {
      outer.warn(count + warning);
    }

    @Override
    public ImagePlus openImage(String name) {
      return outer.openImage(name);
    }

    @Override
    public List<Roi> regions() {
      return outer.regions();
    }
  }

  private static boolean isResult(Path file) {
    String name = fileName(file.toString());
    return name.startsWith(BatchSummary.NAME)
        || (name.matches(".*-iron\\.(tif|mdf)") && recordOf(file).isPresent());
  }
}
