package org.mh3d.command.batch;

import java.io.File;
import java.nio.file.Path;
import java.util.Comparator;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.mh3d.base.BadInputException;
import org.mh3d.command.option.Values;
import org.mh3d.command.support.FileList;
import org.mh3d.io.image.ImageFiles;
import org.mh3d.io.image.ImageRecord;
import org.mh3d.workflow.Titles;

/**
 * One scan of a batch, and the place of its image.
 *
 * @param scan a file, or the folder of a scan that has a file for each angle
 * @param source what the option "scan" is given
 */
public record Job(Path scan, String source, Path image) {
  /**
   * A job for each scan that a folder or a pattern names. Our own outputs are left out, so that the
   * list is the same while other shards write.
   *
   * @param otherFiles those that are no scans to reconstruct, such as the calibration
   * @param angles how many the user gave; a folder with so many files is one scan
   */
  public static List<Job> all(
      String scans, Path folder, String format, List<Path> otherFiles, int angles) {
    FileList list = FileList.of("scans", scans, "*.mdf");
    List<Job> found =
        list.files().stream()
            .map(
                scan ->
                    new Job(
                        list.root().resolve(scan),
                        list.root().resolve(scan).toAbsolutePath().toString(),
                        folder
                            .resolve(scan)
                            .resolveSibling(Titles.of(scan.toString(), "iron") + "." + format)))
            .toList();
    Set<Path> others = otherFiles.stream().map(FileList::place).collect(Collectors.toSet());
    List<Job> jobs =
        found.stream()
            .filter(job -> !others.contains(FileList.place(job.scan)) && !isResult(job.scan))
            .collect(
                Collectors.groupingBy(
                    job -> job.scan.resolveSibling(""), LinkedHashMap::new, Collectors.toList()))
            .values()
            .stream()
            .flatMap(
                files ->
                    angles > 1 && files.size() == angles
                        ? Stream.of(files.get(0).ofItsFolder(scans, format))
                        : files.stream())
            .sorted(
                Comparator.comparing(job -> job.scan.toString().replace(File.separatorChar, '/')))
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

  /** All files beside this one that the pattern names. Their image takes the folder's name. */
  private Job ofItsFolder(String pattern, String format) {
    Path files = scan.toAbsolutePath().normalize().resolveSibling("");
    String names = FileList.isPattern(pattern) ? Titles.fileName(pattern).replace("**", "*") : "";
    return new Job(
        files,
        files + File.separator + names,
        image.resolveSibling(files.getFileName() + "-iron." + format));
  }

  /** The place of the image that has a channel for each tracer. */
  public Path tracers() {
    String name = String.valueOf(image.getFileName());
    return image.resolveSibling(name.substring(0, name.lastIndexOf("-iron.")) + "-tracers.tif");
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
        || (name.matches(".*-(iron|tracers)\\.(tif|mdf)") && recordOf(file).isPresent());
  }
}
