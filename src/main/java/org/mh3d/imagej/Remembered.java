package org.mh3d.imagej;

import ij.ImagePlus;
import ij.Prefs;
import ij.gui.PointRoi;
import java.io.File;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Predicate;
import org.mh3d.command.option.Option;
import org.mh3d.command.option.Style;
import org.mh3d.command.option.Values;
import org.mh3d.command.support.Mh3dCommand;
import org.mh3d.io.image.FusedView;
import org.mh3d.io.image.ImagePluses;
import org.mh3d.io.image.ImageRecord;
import org.mh3d.io.image.PortraitStacks;
import org.mh3d.io.image.PsfStacks;
import org.mh3d.workflow.ExampleStudy;

/** What a dialog starts with. Only dialogs read it, so it never reaches a macro. */
final class Remembered {
  private static final String SCAN = "scan";
  private static final String CALIBRATION = "calibration";
  private static final String ANATOMY = "anatomy";
  private static final String OUTPUT = "output";
  private static final String IMAGES = "images";
  private static final String IN_HAND = "mh3d.last.";

  private Remembered() {}

  /**
   * The last values; then the scan and the calibration of whichever command last had them; then
   * what the open images suggest; then the preset ones.
   */
  static Map<String, String> values(Mh3dCommand command, Map<String, String> preset) {
    Map<String, String> values = new LinkedHashMap<>();
    for (Option option : command.options().all()) {
      String value = isKept(command, option) ? Prefs.get(key(command, option), "") : "";
      if (!value.isEmpty()) {
        values.put(option.name(), value);
      }
    }
    // Calibrate's scan is the sample's, which is no scan in hand.
    for (String name :
        command.name().equals("calibrate") ? List.<String>of() : List.of(SCAN, CALIBRATION)) {
      String file = Prefs.get(IN_HAND + name, "");
      if (isFirst(command, name) && new File(file).isFile()) {
        values.put(name, file);
      }
    }
    if (preset.isEmpty()) {
      suggestImages(command, values);
    }
    String folder = Prefs.get(IN_HAND + IMAGES, "");
    if (command.name().equals("figure") && new File(folder).isDirectory()) {
      values.putIfAbsent("image", folder);
    }
    values.putAll(preset);
    if (isFirst(command, ANATOMY)) {
      suggestAnatomy(values);
    }
    return values;
  }

  static void keep(Mh3dCommand command, Map<String, String> values) {
    for (Option option : command.options().all()) {
      if (isKept(command, option)) {
        Prefs.set(key(command, option), values.getOrDefault(option.name(), ""));
      }
    }
  }

  /** Hands the files that a command read or made on to the next dialog. */
  static void carry(String command, Map<String, String> values) {
    if (command.equals("example-study")) {
      File folder = Values.path(OUTPUT, values.getOrDefault(OUTPUT, "")).toFile().getAbsoluteFile();
      Prefs.set("mh3d.study.sheet", new File(folder, ExampleStudy.SHEET).getPath());
      Prefs.set(IN_HAND + CALIBRATION, new File(folder, ExampleStudy.CALIBRATION).getPath());
    } else if (command.equals("study") || command.equals("batch")) {
      Prefs.set(IN_HAND + IMAGES, values.getOrDefault(OUTPUT, ""));
    }
    Map<String, String> roles =
        switch (command) {
          case "calibrate" -> Map.of(OUTPUT, CALIBRATION);
          case "import", "simulate", "synthesize" -> Map.of(OUTPUT, SCAN);
          default -> Map.of(SCAN, SCAN, CALIBRATION, CALIBRATION);
        };
    roles.forEach(
        (option, role) ->
            Optional.ofNullable(values.get(option))
                .ifPresent(file -> Prefs.set(IN_HAND + role, file)));
  }

  private static boolean isFirst(Mh3dCommand command, String name) {
    return command
        .options()
        .find(name)
        .filter(option -> !command.options().isAdvanced(option))
        .isPresent();
  }

  /** A remembered output would overwrite the last result, and the last run's image is gone. */
  private static boolean isKept(Mh3dCommand command, Option option) {
    return !option.has(Style.SAVE)
        && (!option.has(Style.IMAGE) || command.options().isAdvanced(option));
  }

  private static void suggestImages(Mh3dCommand command, Map<String, String> values) {
    List<ImagePlus> open = Suggestions.openImages();
    Optional<ImagePlus> current = open.stream().findFirst();
    if (isFirst(command, "portraits")) {
      // Where a scan would do too, only portraits in front take its place.
      boolean needed = !isFirst(command, SCAN) || command.name().equals("synthesize");
      first(
              needed ? open : current.stream().toList(),
              record -> record.holds(PortraitStacks.CONTENT))
          .ifPresent(
              portraits -> {
                values.put("portraits", portraits.getTitle());
                if (!needed) {
                  values.remove(SCAN);
                }
                if (ImagePluses.record(portraits).get(PsfStacks.CALIBRATION_KEY).isPresent()) {
                  values.remove(CALIBRATION);
                }
              });
    }
    if (isFirst(command, "image")) {
      // An image with no record may be iron from elsewhere, or the anatomy of an overlay.
      Optional<ImagePlus> iron =
          current
              .filter(
                  image ->
                      ImagePluses.record(image).entries().isEmpty() && !isFirst(command, ANATOMY))
              .or(
                  () ->
                      first(
                          open,
                          record ->
                              record.holdsAmounts()
                                  && !(isFirst(command, ANATOMY)
                                      && record.get(FusedView.MOTION_KEY).isPresent())))
              .or(() -> current);
      iron.ifPresent(image -> values.put("image", image.getTitle()));
      if (isFirst(command, "regions") && !new File(values.getOrDefault("regions", "")).isFile()) {
        values.put("regions", Suggestions.regionsFor(iron));
      }
    }
  }

  /** Points that are clicked on it go before the last animal's file of markers. */
  private static void suggestAnatomy(Map<String, String> values) {
    first(
            Suggestions.openImages(),
            record -> record.get("command").isEmpty() && record.get(FusedView.MOTION_KEY).isEmpty())
        .filter(anatomy -> !anatomy.getTitle().equals(values.get("image")))
        .ifPresent(
            anatomy -> {
              values.put(ANATOMY, anatomy.getTitle());
              if (anatomy.getRoi() instanceof PointRoi) {
                values.put(Suggestions.LANDMARKS, "selection");
              }
            });
  }

  private static Optional<ImagePlus> first(List<ImagePlus> images, Predicate<ImageRecord> wanted) {
    return images.stream().filter(image -> wanted.test(ImagePluses.record(image))).findFirst();
  }

  private static String key(Mh3dCommand command, Option option) {
    return "mh3d." + command.name() + "." + option.name();
  }
}
