package org.mh3d.workflow;

import ij.ImagePlus;
import ij.gui.Roi;
import java.io.File;
import java.nio.file.Path;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Collectors;
import org.mh3d.base.BadInputException;
import org.mh3d.base.Planes;
import org.mh3d.calibration.Calibration;
import org.mh3d.io.Fingerprints;
import org.mh3d.io.ScanOptions;
import org.mh3d.io.image.ImagePluses;
import org.mh3d.io.image.ImageRecord;
import org.mh3d.io.image.PlainPortraits;
import org.mh3d.io.image.PortraitStacks;
import org.mh3d.io.image.PsfStacks;
import org.mh3d.io.json.CalibrationJson;
import org.mh3d.portrait.Missing;
import org.mh3d.portrait.PortraitSettings;
import org.mh3d.portrait.Portraits;

/** Portraits, with the image that they were read from, if any. */
public record PortraitSource(Portraits portraits, Optional<ImagePlus> image) {
  static final List<Integer> USUAL_HARMONICS = List.of(2, 3, 4, 5);

  static PortraitSource of(Portraits built) {
    return new PortraitSource(built, Optional.empty());
  }

  /** Reads our own hyperstack, or a plain one that the scanner values describe. */
  public static PortraitSource of(ImagePlus image, ScanOptions values, List<Integer> harmonics) {
    ImageRecord record = ImagePluses.record(image);
    if (record.entries().isEmpty()) {
      return new PortraitSource(
          PlainPortraits.read(image, values, harmonics.isEmpty() ? USUAL_HARMONICS : harmonics),
          Optional.of(image));
    }
    if (!record.holds(PortraitStacks.CONTENT)) {
      throw new BadInputException(
          image.getTitle()
              + " holds "
              + record.get("content").orElse("something else")
              + ", and portraits are needed. Make them with Build Harmonic Portraits (the command portraits).");
    }
    Portraits portraits = new PortraitStacks(image).portraits();
    refuseScannerValues(values, image.getTitle(), portraits.scanner());
    return new PortraitSource(
        harmonics.isEmpty() ? portraits : portraits.select(harmonics), Optional.of(image));
  }

  /** For a source that carries its scanner, and cannot be given another. */
  static void refuseScannerValues(ScanOptions values, String name, org.mh3d.scan.Scanner carried) {
    if (!values.equals(ScanOptions.NONE)) {
      throw new BadInputException(
          name
              + " carries its scanner ("
              + carried.describe()
              + "), and the options give scanner values too. Leave them out, or make it again with them.");
    }
  }

  /** A result's record, with what this image holds now and the scan that it was built from. */
  public ImageRecord addTo(ImageRecord result) {
    Map<String, String> lines = new LinkedHashMap<>();
    image.ifPresent(shown -> lines.put("portraits_pixels_sha256", ImagePluses.sha256(shown)));
    ImageRecord own = record();
    for (String key :
        List.of("scan", "scan_sha256", "window", "frames", "background", "remove_offset")) {
      own.get(key).ifPresent(value -> lines.put(key, value));
    }
    return result.with(lines);
  }

  /** The scan that the image was built from, if it is still there and unchanged. */
  Optional<Path> scanFile(Fingerprints fingerprints) {
    return record()
        .get("scan")
        .map(File::new)
        .filter(File::isFile)
        .map(File::toPath)
        .filter(file -> record().get("scan_sha256").equals(Optional.of(fingerprints.sha256(file))));
  }

  /** What was mended stays so, but with {@code adapt=off} no fit allows for wander. */
  public PortraitSource adapted(PortraitSettings.Adapt adapt) {
    return adapt == PortraitSettings.Adapt.OFF
        ? with(portraits.withDisturbances(portraits.disturbances().withoutWander()))
        : this;
  }

  PortraitSource with(Portraits others) {
    return new PortraitSource(others, image);
  }

  /** With NaN where the user said that data are missing. */
  PortraitSource withoutMissing(SolveRequest request) {
    Portraits kept =
        request.missingSlabs().isEmpty() ? portraits : withoutSlabs(request.missingSlabs());
    return with(request.missingArea().map(area -> Missing.where(kept, mask(area))).orElse(kept));
  }

  /** The portraits without these slabs, counted from 0 as the image's labels count them. */
  private Portraits withoutSlabs(Set<Integer> slabs) {
    int first =
        record().holds(PortraitStacks.CONTENT)
            ? new PortraitStacks(image.orElseThrow()).firstSlab()
            : 0;
    return Missing.slabs(
        portraits,
        slabs.stream()
            .filter(slab -> slab >= first)
            .map(slab -> slab - first)
            .collect(Collectors.toSet()));
  }

  /** The image's record; empty for a scan or a plain stack. */
  private ImageRecord record() {
    return image.map(ImagePluses::record).orElse(ImageRecord.NONE);
  }

  /** The calibration that the portraits were built with. */
  Optional<Calibration> calibration() {
    return record()
        .get(PsfStacks.CALIBRATION_KEY)
        .map(line -> CalibrationJson.parse(line, "the calibration in " + portraits.name()));
  }

  /** Whether these are in-phase portraits from elsewhere, whose phases cannot be turned. */
  boolean isInPhaseOnly() {
    return image.isPresent()
        && record().entries().isEmpty()
        && portraits.channels().get(0).quadrature() == null;
  }

  /** 1 inside an area and 0 elsewhere. */
  Planes mask(Area area) {
    List<Roi> regions = area.outlines();
    ImagePlus shown =
        image.orElseGet(
            () ->
                ImagePluses.from(
                    PortraitStacks.of("", portraits, ImageRecord.of(PortraitStacks.CONTENT))));
    Planes mask =
        ImagePluses.record(shown).entries().isEmpty()
            ? PlainPortraits.mask(shown, portraits, regions)
            : new PortraitStacks(shown).mask(regions);
    if (mask.sum() == 0) {
      throw new BadInputException(
          area.asTyped()
              + " cannot be used: it lies outside "
              + portraits.name()
              + ", which has "
              + shown.getWidth()
              + "x"
              + shown.getHeight()
              + " pixels and "
              + shown.getNSlices()
              + " slice(s); draw it on these portraits.");
    }
    return mask;
  }
}
