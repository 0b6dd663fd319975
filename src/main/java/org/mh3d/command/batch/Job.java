package org.mh3d.command.batch;

import java.nio.file.Path;
import java.util.HashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Collectors;
import org.mh3d.base.BadInputException;
import org.mh3d.command.option.Values;
import org.mh3d.command.support.FileList;
import org.mh3d.io.image.ImageFiles;
import org.mh3d.io.image.ImageRecord;
import org.mh3d.workflow.Titles;

/** One scan of a batch, and the place of its image. */
public record Job(Path scan, Path image) {
  /**
   * A job for each scan that a folder or a pattern names. Our own outputs are left out, so that the
   * list is the same while other shards write.
   *
   * @param otherFiles those that are no scans to reconstruct, such as the calibration
   */
  public static List<Job> all(String scans, Path folder, String format, List<Path> otherFiles) {
    FileList list = FileList.of("scans", scans, "*.mdf");
    List<Job> found =
        list.files().stream()
            .map(
                scan ->
                    new Job(
                        list.root().resolve(scan),
                        folder
                            .resolve(scan)
                            .resolveSibling(Titles.of(scan.toString(), "iron") + "." + format)))
            .toList();
    Set<Path> others = otherFiles.stream().map(FileList::place).collect(Collectors.toSet());
    List<Job> jobs =
        found.stream()
            .filter(job -> !others.contains(FileList.place(job.scan)) && !isResult(job.scan))
            .toList();
    Set<Path> taken =
        jobs.stream().map(job -> FileList.place(job.scan)).collect(Collectors.toSet());
    if (jobs.isEmpty()) {
      throw Values.refusal(
          "scans",
          scans,
          "no scan was found there; a folder gives its .mdf files, and a pattern such as folder/*.csv any others");
    }
    Map<String, Path> byImage = new HashMap<>();
    for (Job job : jobs) {
      Path twin = byImage.put(job.image.toString().toLowerCase(Locale.ROOT), job.scan);
      if (taken.contains(FileList.place(job.image))) {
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

  /** Empty if there is no image, or a damaged one that is to be made again. */
  public static Optional<ImageRecord> recordOf(Path image) {
    try {
      return Optional.of(ImageFiles.record(image));
    } catch (BadInputException e) {
      return Optional.empty();
    }
  }

  private static boolean isResult(Path file) {
    String name = Titles.fileName(file.toString());
    return name.startsWith(BatchSummary.NAME)
        || name.startsWith(BatchSources.NAME)
        || (name.matches(".*-iron\\.(tif|mdf)") && recordOf(file).isPresent());
  }
}
