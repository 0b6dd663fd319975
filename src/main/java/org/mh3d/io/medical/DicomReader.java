package org.mh3d.io.medical;

import java.io.EOFException;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.FileVisitOption;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Collections;
import java.util.Comparator;
import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.mh3d.base.Affine;
import org.mh3d.base.BadInputException;
import org.mh3d.base.Numbers;
import org.mh3d.base.Planes;
import org.mh3d.base.Shape;
import org.mh3d.base.Vec3;
import org.mh3d.io.InputFiles;

/** Reads a DICOM series, whose slices are put in order by their positions. */
public final class DicomReader {
  /** Archives hand out patient/study/series/file. */
  private static final int DEEPEST = 5;

  private static final int MOST_FILES = 100_000;
  private static final int MOST_NAMED = 6;

  /** Positions and steps are rounded text. */
  private static final double SAME_MM = 1e-3;

  /** A slice may be this share of a step from its place on an even grid. */
  private static final double UNEVEN = 0.1;

  /** Anonymisers give several files one instance UID, so that alone does not show a copy. */
  private static final List<Tag> IDENTITY =
      List.of(Tag.SOP_INSTANCE, Tag.POSITION, Tag.INSTANCE_NUMBER);

  private final Path given;
  private final List<DicomSlice> slices = new ArrayList<>();
  private final Map<Path, Attributes> files = new LinkedHashMap<>();
  private String record = "";

  private DicomReader(Path given) {
    this.given = given;
  }

  /** Whether this is a DICOM file, or a folder with one in or below it. */
  public static boolean isDicom(Path path) {
    return Files.isDirectory(path)
        ? filesIn(path, DEEPEST).stream().anyMatch(DicomFile::isDicom)
        : DicomFile.isDicom(path);
  }

  /** The one series of a folder; or that of a file, with its other slices from beside it. */
  public static MedicalImage read(Path path) {
    return new DicomReader(path).image();
  }

  private static List<Path> filesIn(Path folder, int depth) {
    try (Stream<Path> all = Files.walk(folder, depth, FileVisitOption.FOLLOW_LINKS)) {
      List<Path> files = all.filter(Files::isRegularFile).limit(MOST_FILES + 1).sorted().toList();
      if (files.size() > MOST_FILES) {
        throw new BadInputException(
            folder + " holds over " + MOST_FILES + " files. Give the folder of one series.");
      }
      return files;
    } catch (IOException | UncheckedIOException e) {
      throw new BadInputException(folder + " cannot be listed: " + e.getMessage() + ".", e);
    }
  }

  private BadInputException refusal(String reason) {
    return new BadInputException(given + " " + reason + ".");
  }

  private interface Reading {
    void from(DicomFile file) throws IOException;
  }

  private static void read(Path path, Reading reading) {
    try (DicomFile file = DicomFile.open(path)) {
      reading.from(file);
    } catch (EOFException e) {
      throw new BadInputException(path + " is truncated or damaged. Copy it again.", e);
    } catch (IOException e) {
      throw InputFiles.unreadable(path.toString(), e);
    }
  }

  private void note(Path path) {
    read(
        path,
        file -> {
          if (file.isImage()) {
            file.attributes().values.remove(Tag.RECORD);
            files.put(path, file.attributes());
          }
        });
  }

  private void findSeries() {
    if (Files.isDirectory(given)) {
      filesIn(given, DEEPEST).stream().filter(DicomFile::isDicom).forEach(this::note);
    } else {
      note(given);
      String series =
          files.values().stream().map(file -> file.text(Tag.SERIES)).collect(Collectors.joining());
      if (!series.isEmpty()
          && files.values().stream().allMatch(file -> file.number(Tag.FRAMES, 1) == 1)) {
        files.clear();
        filesIn(given.toAbsolutePath().resolveSibling("."), 1).stream()
            .filter(DicomFile::isDicom)
            .forEach(this::note);
        files.values().removeIf(file -> !file.text(Tag.SERIES).equals(series));
      }
    }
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
    if (series.size() != 1) {
      throw refusal(
          series.isEmpty()
              ? "holds no DICOM image"
              : "holds %s series. Give one file of the one that you mean: %s"
                  .formatted(
                      series.size(),
                      series.values().stream()
                          .limit(MOST_NAMED)
                          .collect(Collectors.joining(", "))));
    }
  }

  private MedicalImage image() {
    findSeries();
    // A copy of a file is the same instance, and no further frame.
    Set<List<String>> seen = new HashSet<>();
    files.values().removeIf(file -> !seen.add(IDENTITY.stream().map(file::text).toList()));
    files.forEach(
        (path, file) -> {
          read(path, DicomFile::requireReadable);
          double frames = Math.max(1, file.number(Tag.FRAMES, 1));
          MedicalImage.requireRoom(
              given.toString(),
              file.number(Tag.ROWS, 0) * file.number(Tag.COLUMNS, 0),
              slices.size() + frames);
          for (int frame = 0; frame < frames; frame++) {
            slices.add(new DicomSlice(path, frame, file));
          }
        });
    DicomSlice any = slices.get(0);
    slices.forEach(slice -> requireAlike(any, slice));
    slices.sort(DicomSlice.IN_TIME);
    List<List<DicomSlice>> places =
        any.hasPosition() ? byPosition() : slices.stream().map(List::of).toList();
    Affine map =
        new Affine(
            any.alongRow(),
            any.alongColumn(),
            step(places),
            any.hasPosition() ? places.get(0).get(0).position() : Vec3.ZERO);
    Coordinates coordinates = any.isOriented() ? Coordinates.LPS : Coordinates.OWN;
    Affine toRas = MedicalImage.requireVolume(given.toString(), coordinates.toRas().after(map));
    List<Planes> frames = frames(places, new Shape(any.columns(), any.rows(), places.size()));
    return new MedicalImage(
        frames, toRas, coordinates, record, any.file().text(Tag.FRAME_OF_REFERENCE));
  }

  private void requireAlike(DicomSlice one, DicomSlice other) {
    if (one.columns() != other.columns()
        || one.rows() != other.rows()
        || one.hasPosition() != other.hasPosition()
        || one.alongRow().minus(other.alongRow()).length() > SAME_MM
        || one.alongColumn().minus(other.alongColumn()).length() > SAME_MM) {
      throw refusal(
          "is no single stack: %s and %s differ in size or direction. Take out any overview image"
              .formatted(one.path().getFileName(), other.path().getFileName()));
    }
  }

  /**
   * For each position its images in time; the positions in the direction in which they are
   * numbered.
   */
  private List<List<DicomSlice>> byPosition() {
    Vec3 normal = slices.get(0).normal();
    List<List<DicomSlice>> places = new ArrayList<>();
    double last = Double.NaN;
    for (DicomSlice slice :
        slices.stream()
            .sorted(Comparator.comparingDouble(each -> each.position().dot(normal)))
            .toList()) {
      if (!(slice.position().dot(normal) - last < SAME_MM)) {
        places.add(new ArrayList<>());
      }
      last = slice.position().dot(normal);
      places.get(places.size() - 1).add(slice);
    }
    places.forEach(place -> place.sort(DicomSlice.IN_TIME));
    if (places.stream().map(List::size).distinct().count() > 1) {
      throw refusal(
          "has more images at some positions than at others. Copy the whole series, and only it");
    }
    if (slices.indexOf(places.get(0).get(0))
        > slices.indexOf(places.get(places.size() - 1).get(0))) {
      Collections.reverse(places);
    }
    return places;
  }

  /** From one slice to the next. Under a tilted gantry it is not the normal. */
  private Vec3 step(List<List<DicomSlice>> places) {
    DicomSlice first = places.get(0).get(0);
    if (places.size() == 1 || !first.hasPosition()) {
      return first
          .normal()
          .times(places.size() == 1 && !(first.spacingMm() > 0) ? 1 : first.spacingMm());
    }
    Vec3 step =
        places
            .get(places.size() - 1)
            .get(0)
            .position()
            .minus(first.position())
            .times(1.0 / (places.size() - 1));
    for (int k = 1; k < places.size(); k++) {
      Vec3 here = places.get(k).get(0).position();
      if (here.minus(first.position().plus(step.times(k))).length() > UNEVEN * step.length()) {
        throw refusal(
            "has unevenly spaced slices near %s, where they should be %s mm apart. Check that none is missing"
                .formatted(
                    places.get(k).get(0).path().getFileName(), Numbers.brief(step.length())));
      }
    }
    return step;
  }

  private List<Planes> frames(List<List<DicomSlice>> places, Shape shape) {
    Map<DicomSlice, float[]> planes = new HashMap<>();
    files.forEach(
        (path, attributes) ->
            read(
                path,
                file -> {
                  if (file.attributes().text(Tag.PRIVATE_CREATOR).equals(DicomWriter.CREATOR)) {
                    record = file.attributes().text(Tag.RECORD) + "\n";
                  }
                  for (int frame = 0;
                      frame < Math.max(1, attributes.number(Tag.FRAMES, 1));
                      frame++) {
                    DicomSlice slice = new DicomSlice(path, frame, attributes);
                    planes.put(slice, file.nextPlane(slice.slope(), slice.intercept()));
                  }
                }));
    List<Planes> frames = new ArrayList<>();
    for (int frame = 0; frame < places.get(0).size(); frame++) {
      int time = frame;
      frames.add(
          Planes.of(shape, z -> Objects.requireNonNull(planes.get(places.get(z).get(time)))));
    }
    return frames;
  }
}
