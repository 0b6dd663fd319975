package org.mh3d.io.medical;

import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.FileVisitOption;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import java.util.stream.StreamSupport;
import org.mh3d.base.BadInputException;

/** Finds the files of one DICOM series: the only one in a folder, or that of a file. */
public final class DicomSeries {
  /** Archives hand out patient/study/series/file. */
  private static final int DEEPEST = 5;

  private static final int MOST_FILES = 100_000;
  private static final int MOST_NAMED = 6;

  /** Fewer slices, each a series of its own, are rather scans of their own. */
  private static final int LEAST_JOINED = 3;

  /** Anonymisers give several files one instance UID, so that alone does not show a copy. */
  private static final List<Tag> IDENTITY =
      List.of(
          Tag.SERIES,
          Tag.SOP_INSTANCE,
          Tag.POSITION,
          Tag.SLICE_LOCATION,
          Tag.INSTANCE_NUMBER,
          Tag.TEMPORAL_POSITION,
          Tag.FRAME_TIME,
          Tag.ACQUISITION_TIME);

  private static final List<Tag> ONE_STACK =
      List.of(
          Tag.STUDY,
          Tag.FRAME_OF_REFERENCE,
          Tag.MODALITY,
          Tag.SERIES_DESCRIPTION,
          Tag.ROWS,
          Tag.COLUMNS,
          Tag.PIXEL_SPACING,
          Tag.ORIENTATION);

  private final Path given;
  private final Map<Path, Attributes> files = new LinkedHashMap<>();

  /** The series of each file that is cut short before its pixels; empty if that is lost too. */
  private final Map<Path, String> damaged = new LinkedHashMap<>();

  private final List<String> warnings = new ArrayList<>();
  private final Map<String, Long> filesOfSeries;
  private int overviews;

  DicomSeries(Path given) {
    this.given = given;
    boolean folder = Files.isDirectory(given);
    Attributes chosen = folder ? inFolder() : ofFile();
    String series = chosen.text(Tag.SERIES);
    filesOfSeries =
        files.values().stream()
            .collect(Collectors.groupingBy(file -> file.text(Tag.SERIES), Collectors.counting()));
    if (isSplitBySlice(chosen)) {
      files.values().removeIf(file -> !isOneStack(file, chosen) || !isAlone(file));
      warnings.add(
          "has no series UID that its slices share; %s that fit together are read as one volume."
              .formatted(files.size()));
    } else if (folder) {
      requireOneSeries();
    } else {
      files.keySet().removeIf(path -> series.isEmpty() && !path.equals(given));
      files.values().removeIf(file -> !file.text(Tag.SERIES).equals(series));
    }
    damaged.forEach(
        (path, its) -> {
          if (its.isEmpty()) {
            warnings.add("may lack a slice: " + path.getFileName() + " is damaged. Copy it again.");
          } else if (its.equals(series)) {
            throw DicomFile.truncated(path);
          }
        });
    if (!files.values().stream().allMatch(DicomSeries::isOverview)) {
      overviews = (int) files.values().stream().filter(DicomSeries::isOverview).count();
      files.values().removeIf(DicomSeries::isOverview);
    }
  }

  /** A name that all files of one series share; empty for a file that is no DICOM image. */
  public static Optional<String> of(Path path) {
    return DicomFile.isDicom(path)
        ? DicomFile.read(
            path, file -> Optional.of(name(path, file.attributes())).filter(name -> file.isImage()))
        : Optional.empty();
  }

  /** The names of all series that open with a file, as those do that have a slice each. */
  public static List<String> openedWith(Path path) {
    return new DicomSeries(path)
        .files.entrySet().stream().map(file -> name(file.getKey(), file.getValue())).toList();
  }

  private static String name(Path path, Attributes file) {
    String series = file.text(Tag.SERIES);
    Path whole = path.toAbsolutePath().normalize();
    return whole.getParent() + "/" + (series.isEmpty() ? whole : series);
  }

  /** Whether there is a DICOM file in or below a folder. */
  static boolean isIn(Path folder) {
    return filesIn(folder, DEEPEST).stream().anyMatch(DicomFile::isDicom);
  }

  Map<Path, Attributes> files() {
    return files;
  }

  List<String> warnings() {
    return warnings;
  }

  /** The scout views that were left out. */
  int overviews() {
    return overviews;
  }

  /** Hidden files are a file browser's, or an export that is under way. */
  private static List<Path> filesIn(Path folder, int depth) {
    try (Stream<Path> all = Files.walk(folder, depth, FileVisitOption.FOLLOW_LINKS)) {
      List<Path> files =
          all.filter(Files::isRegularFile)
              .filter(
                  file ->
                      StreamSupport.stream(folder.relativize(file).spliterator(), false)
                          .noneMatch(name -> name.toString().startsWith(".")))
              .limit(MOST_FILES + 1)
              .sorted()
              .toList();
      if (files.size() > MOST_FILES) {
        throw new BadInputException(
            folder + " holds over " + MOST_FILES + " files. Give the folder of one series.");
      }
      return files;
    } catch (IOException | UncheckedIOException e) {
      throw new BadInputException(folder + " cannot be listed: " + e.getMessage() + ".", e);
    }
  }

  private Attributes inFolder() {
    note(filesIn(given, DEEPEST));
    return first();
  }

  private Attributes ofFile() {
    note(List.of(given));
    Attributes chosen = first();
    Path folder = given.toAbsolutePath().resolveSibling(".");
    if (Files.isReadable(folder)) {
      note(filesIn(folder, 1));
    }
    return chosen;
  }

  private Attributes first() {
    return files.values().stream()
        .findFirst()
        .orElseThrow(
            () ->
                damaged.isEmpty()
                    ? new BadInputException(given + " holds no DICOM image.")
                    : DicomFile.truncated(damaged.keySet().iterator().next()));
  }

  private void note(List<Path> paths) {
    for (Path path : paths) {
      if (Files.isReadable(path) && DicomFile.isDicom(path)) {
        DicomFile.readDamaged(path, this::note);
      }
    }
    // A copy of a file is the same instance, and no further frame.
    Set<List<String>> seen = new HashSet<>();
    files.values().removeIf(file -> !seen.add(IDENTITY.stream().map(file::text).toList()));
  }

  private void note(DicomFile file) {
    Attributes attributes = file.attributes();
    if (file.isImage()) {
      attributes.values.remove(Tag.RECORD);
      files.put(file.path(), attributes);
    } else if (file.isDamaged() || attributes.has(Tag.ROWS)) {
      damaged.put(file.path(), attributes.text(Tag.SERIES));
    }
  }

  private static boolean isOverview(Attributes file) {
    return file.text(Tag.IMAGE_TYPE).contains("LOCALIZER");
  }

  private static boolean isOneStack(Attributes one, Attributes other) {
    return one.frames() == 1
        && ONE_STACK.stream().allMatch(tag -> one.text(tag).equals(other.text(tag)));
  }

  /** Whether no other file is known to be of its series. */
  private boolean isAlone(Attributes file) {
    return file.text(Tag.SERIES).isEmpty()
        || filesOfSeries.getOrDefault(file.text(Tag.SERIES), 0L) == 1;
  }

  /** Whether this slice and others like it are each a series, and lie one behind the other. */
  private boolean isSplitBySlice(Attributes chosen) {
    List<DicomSlice> like =
        files.entrySet().stream()
            .filter(file -> isOneStack(file.getValue(), chosen) && isAlone(file.getValue()))
            .map(file -> new DicomSlice(file.getKey(), 0, file.getValue()))
            .toList();
    return isAlone(chosen)
        && chosen.frames() == 1
        && chosen.has(Tag.PIXEL_SPACING)
        && like.size()
            >= (Files.isDirectory(given) ? Math.max(LEAST_JOINED, files.size()) : LEAST_JOINED)
        && like.stream().allMatch(DicomSlice::hasPosition)
        && like.stream().map(slice -> slice.position().dot(slice.normal())).distinct().count()
            == like.size();
  }

  private void requireOneSeries() {
    Map<String, String> series = new LinkedHashMap<>();
    files.forEach(
        (path, file) ->
            series.putIfAbsent(
                file.text(Tag.SERIES),
                path
                    + " ("
                    + (file.text(Tag.MODALITY) + " " + file.text(Tag.SERIES_DESCRIPTION))
                        .strip()
                        .replaceAll("\\p{Cntrl}", " ")
                    + ")"));
    if (series.size() > 1) {
      throw new BadInputException(
          "%s holds %s series. Give one file of the one that you mean: %s."
              .formatted(
                  given,
                  series.size(),
                  series.values().stream().limit(MOST_NAMED).collect(Collectors.joining(", "))));
    }
  }
}
