package org.mh3d.io.medical;

import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import org.mh3d.base.Affine;
import org.mh3d.base.Planes;
import org.mh3d.base.Shape;

/** Reads a DICOM series. */
public final class DicomReader {
  private final Path given;
  private final DicomSeries series;
  private final List<DicomSlice> slices = new ArrayList<>();

  private DicomReader(Path given) {
    this.given = given;
    series = new DicomSeries(given);
  }

  /** The one series of a folder; or that of a file, with its other slices from beside it. */
  public static MedicalImage read(Path path) {
    return new DicomReader(path).image();
  }

  private MedicalImage image() {
    series.files().forEach(this::addSlices);
    DicomSlice any = slices.get(0);
    SliceStack stack = new SliceStack(given, slices);
    Coordinates coordinates = any.isOriented() ? Coordinates.LPS : Coordinates.OWN;
    Affine toRas =
        MedicalImage.requireVolume(given.toString(), coordinates.toRas().after(stack.toLps()));
    List<String> warnings = new ArrayList<>(series.warnings());
    warnings.addAll(stack.warnings());
    missing(stack.places())
        .ifPresent(
            what -> warnings.add(what + " Iron or anatomy may be missing. Copy the whole series."));
    warnings.addAll(doubtsAboutValues());
    return new MedicalImage(
        frames(stack.places(), new Shape(any.columns(), any.rows(), stack.places().size())),
        toRas,
        coordinates,
        DicomFile.read(any.path(), DicomFile::record),
        new World(any.file().text(Tag.FRAME_OF_REFERENCE), Study.of(any.path(), any.file()), false),
        List.of(),
        warnings);
  }

  private List<String> doubtsAboutValues() {
    List<String> doubts = new ArrayList<>();
    if (slices.stream().anyMatch(DicomSlice::hasUnusedMapping)) {
      doubts.add(
          "has a real-world value mapping that is a table, or differs from its RescaleSlope. It is not applied, so check the values' scale.");
    }
    if (states(Tag.PHOTOMETRIC, "MONOCHROME1")) {
      doubts.add(
          "is meant to be shown with its lowest values white (MONOCHROME1). They are read as stored, so check that more signal gives a higher value.");
    }
    if (states(Tag.LOSSY, "01")) {
      doubts.add(
          "has been compressed with loss, which changes its values. For amounts or labels, export the original.");
    }
    return doubts;
  }

  private boolean states(Tag tag, String value) {
    return series.files().values().stream().anyMatch(file -> file.text(tag).equals(value));
  }

  private void addSlices(Path path, Attributes file) {
    DicomFile.read(path, DicomPixels::new);
    MedicalImage.requireRoom(
        given.toString(),
        file.number(Tag.ROWS, 0) * file.number(Tag.COLUMNS, 0),
        (double) slices.size() + file.frames());
    for (int frame = 0; frame < file.frames(); frame++) {
      slices.add(new DicomSlice(path, frame, file));
    }
  }

  /** Slices that are lost at either end leave no gap, so only counts and numbers show them. */
  private Optional<String> missing(List<List<DicomSlice>> places) {
    Attributes file = slices.get(0).file();
    int times = places.get(0).size();
    long statedSlices = (long) file.number(Tag.SLICES, 0);
    long statedTimes =
        (long)
            Math.max(
                file.number(Tag.GATES, 0),
                file.number(Tag.TIME_SLICES, file.number(Tag.TEMPORAL_POSITIONS, 0)));
    long statedImages = (long) file.number(Tag.IMAGES_IN_ACQUISITION, 0) - series.overviews();
    long first =
        slices.stream()
            .mapToLong(slice -> (long) slice.file().number(Tag.INSTANCE_NUMBER, 0))
            .min()
            .orElseThrow();
    if (statedSlices > places.size()) {
      return Optional.of("has only %s of %s slices.".formatted(places.size(), statedSlices));
    } else if (statedTimes > times) {
      return Optional.of("has only %s of %s time frames.".formatted(times, statedTimes));
    } else if (statedSlices > 0 || file.frames() > 1) {
      return Optional.empty();
    } else if (statedImages > slices.size()) {
      return Optional.of("has only %s of %s images.".formatted(slices.size(), statedImages));
    }
    return statedImages <= 0 && slices.size() > 1 && first > 1 + series.overviews()
        ? Optional.of("begins at image number " + first + ", as if it lacks its first slices.")
        : Optional.empty();
  }

  private List<Planes> frames(List<List<DicomSlice>> places, Shape shape) {
    Map<DicomSlice, float[]> planes = new HashMap<>();
    series
        .files()
        .forEach(
            (path, attributes) ->
                DicomFile.read(
                    path,
                    file -> {
                      DicomPixels pixels = new DicomPixels(file);
                      for (int frame = 0; frame < attributes.frames(); frame++) {
                        DicomSlice slice = new DicomSlice(path, frame, attributes);
                        planes.put(slice, pixels.nextPlane(slice.slope(), slice.intercept()));
                      }
                      return planes;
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
