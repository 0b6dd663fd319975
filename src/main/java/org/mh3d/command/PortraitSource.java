package org.mh3d.command;

import ij.ImagePlus;
import ij.gui.Roi;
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
import org.mh3d.command.option.Values;
import org.mh3d.io.Fingerprints;
import org.mh3d.io.ScanOptions;
import org.mh3d.io.image.ImagePluses;
import org.mh3d.io.image.ImageRecord;
import org.mh3d.io.image.PlainPortraits;
import org.mh3d.io.image.PortraitStacks;
import org.mh3d.io.image.PsfStacks;
import org.mh3d.io.image.Regions;
import org.mh3d.io.json.CalibrationJson;
import org.mh3d.portrait.Missing;
import org.mh3d.portrait.Portraits;

/** Portraits, with the image that they were read from, if any. */
public record PortraitSource(Portraits portraits, Optional<ImagePlus> image) {
  static final List<Integer> USUAL_HARMONICS = List.of(2, 3, 4, 5);

  /** Reads our own hyperstack, or a plain one that the scanner values describe. */
  static PortraitSource of(ImagePlus image, ScanOptions values, List<Integer> harmonics) {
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
  ImageRecord addTo(ImageRecord result) {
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
        .flatMap(FileChecks::existingFile)
        .filter(file -> record().get("scan_sha256").equals(Optional.of(fingerprints.sha256(file))));
  }

  /** The portraits without these slabs, counted from 0 as the image's labels count them. */
  Portraits withoutSlabs(Set<Integer> slabs) {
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
  public ImageRecord record() {
    return image.map(ImagePluses::record).orElse(ImageRecord.NONE);
  }

  /** The calibration that the portraits were built with. */
  public Optional<Calibration> calibration() {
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

  /** The area that is selected on the image. */
  Optional<Roi> selection() {
    return image.map(ImagePlus::getRoi).filter(Roi::isArea);
  }

  /**
   * 1 inside the regions that an option names and 0 elsewhere: "selection", "manager", a rectangle,
   * or a file of regions.
   */
  Planes mask(String option, String text, Door door) {
    List<Roi> regions = regions(option, text, door);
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
      throw Values.refusal(
          option,
          text,
          "it lies outside "
              + portraits.name()
              + ", which has "
              + shown.getWidth()
              + "x"
              + shown.getHeight()
              + " pixels and "
              + shown.getNSlices()
              + " slice(s); draw it on these portraits");
    }
    return mask;
  }

  private List<Roi> regions(String option, String text, Door door) {
    if (text.strip().equalsIgnoreCase("selection")) {
      Roi everySlab =
          (Roi)
              selection()
                  .orElseThrow(
                      () -> Values.refusal(option, text, "draw an area on the portraits first"))
                  .clone();
      everySlab.setPosition(0);
      return List.of(everySlab);
    }
    if (text.strip().equalsIgnoreCase("manager")) {
      if (door.regions().isEmpty()) {
        throw Values.refusal(option, text, "add regions to the ROI Manager first");
      }
      return door.regions();
    }
    if (!text.matches("[-\\d\\s.,]+")) {
      return Regions.read(Values.path(option, text));
    }
    List<Double> numbers = Values.numbers(option, text);
    if (numbers.size() < 4
        || numbers.size() > 5
        || numbers.stream()
            .anyMatch(
                number -> number < 0 || number > Short.MAX_VALUE || number != Math.rint(number))) {
      throw Values.refusal(
          option, text, "give x,y,width,height in whole pixels, and a slice if it is on one only");
    }
    int[] parts = numbers.stream().mapToInt(Double::intValue).toArray();
    Roi rectangle = new Roi(parts[0], parts[1], parts[2], parts[3]);
    rectangle.setPosition(0, parts.length > 4 ? parts[4] : 0, 0);
    return List.of(rectangle);
  }
}
