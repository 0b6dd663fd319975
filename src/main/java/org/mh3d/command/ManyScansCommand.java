package org.mh3d.command;

import java.io.File;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.Optional;
import org.mh3d.base.BadInputException;
import org.mh3d.command.batch.Job;
import org.mh3d.command.option.Argument;
import org.mh3d.command.option.Option;
import org.mh3d.command.option.Style;
import org.mh3d.command.stage.SolverOptions;
import org.mh3d.command.support.ScanSet;
import org.mh3d.io.InputFiles;
import org.mh3d.io.image.ImageRecord;

/** A command that reconstructs one scan after another with its own options. */
public abstract class ManyScansCommand extends SolverOptions {
  @Override
  protected final boolean partsTracers() {
    return true;
  }

  @Override
  protected final boolean makesSeries() {
    return true;
  }

  /**
   * A reconstruct command for one scan, with this command's options and what it has kept.
   *
   * @param own options of this scan alone, which win
   */
  final ReconstructCommand forScan(String scan, Map<String, String> own) {
    ReconstructCommand single = new ReconstructCommand();
    Map<String, String> shared = new LinkedHashMap<>(Map.of("scan", scan));
    for (Option option : options().all()) {
      boolean bears =
          !option.has(Style.SAVE) && !option.has(Style.UNRECORDED) && !option.name().equals("scan");
      if (bears
          && options().isGiven(option.name())
          && single.options().find(option.name()).isPresent()) {
        shared.put(option.name(), options().text(option));
      }
    }
    shared.putAll(own);
    single
        .options()
        .apply(
            shared.entrySet().stream()
                .map(each -> new Argument(each.getKey(), each.getValue()))
                .toList());
    lendSession(single);
    return single;
  }

  /** The record of a job's image, if the same request made all its files. */
  static Optional<ImageRecord> finished(Job job, ReconstructCommand single, boolean byTracer) {
    ScanSet.of(new File(job.source()), single.options()).parts().forEach(InputFiles::require);
    return byTracer && madeBy(job.tracers(), single).isEmpty()
        ? Optional.empty()
        : madeBy(job.image(), single);
  }

  private static Optional<ImageRecord> madeBy(Path image, ReconstructCommand single) {
    return Job.recordOf(image)
        .filter(
            record ->
                record
                    .get(ReconstructCommand.REQUEST_KEY)
                    .equals(Optional.of(single.requestSha256())));
  }

  static void makeFolder(Path folder) {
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
}
