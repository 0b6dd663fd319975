package org.mh3d.imagej;

import ij.ImagePlus;
import ij.WindowManager;
import ij.gui.PlotWindow;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import java.util.stream.Stream;
import org.mh3d.command.option.Option;
import org.mh3d.command.option.Style;
import org.mh3d.command.support.RegionChoice;

/** What a field's drop-down list offers: the open images, or the ways to give a region. */
final class Suggestions {
  static final String LANDMARKS = "landmarks";

  private static final String SELECTION = "selection";
  private static final String MANAGER = "manager";

  /** A value, and how the list shows it. */
  record Entry(String value, String text) {}

  private Suggestions() {}

  static boolean existFor(Option option) {
    return option.has(Style.IMAGE) || isRegion(option) || option.name().equals(LANDMARKS);
  }

  static boolean isRegion(Option option) {
    return option.name().matches("(\\w+_)?regions?");
  }

  /** As things are now, since ImageJ can be used while a dialog is open. */
  static List<Entry> of(Option option) {
    if (option.name().equals(LANDMARKS)) {
      return List.of(
          new Entry(SELECTION, "selection: the points clicked on the anatomy"),
          new Entry(MANAGER, "manager: the ROI Manager's points"),
          new Entry("none", "none: the images are registered already"));
    }
    if (!isRegion(option)) {
      return openImages().stream()
          .map(image -> new Entry(image.getTitle(), image.getTitle()))
          .toList();
    }
    List<Entry> entries = new ArrayList<>();
    if (option.name().equals("regions")) {
      entries.add(new Entry(RegionChoice.AUTOMATIC, "auto: find the sources"));
    }
    entries.add(new Entry(SELECTION, "selection: the area drawn on the image"));
    entries.add(
        new Entry(
            MANAGER,
            "manager: the ROI Manager's regions (" + new WindowDoor().regions().size() + ")"));
    return entries;
  }

  /** The current image first, then the others from the newest; without plots and figures. */
  static List<ImagePlus> openImages() {
    int[] ids = Objects.requireNonNullElse(WindowManager.getIDList(), new int[0]);
    return Stream.concat(
            Stream.ofNullable(WindowManager.getCurrentImage()),
            Arrays.stream(ids).sorted().mapToObj(WindowManager::getImage).filter(Objects::nonNull))
        .filter(image -> !(image.getWindow() instanceof PlotWindow) && image.getBitDepth() != 24)
        .distinct()
        .toList();
  }

  /** The regions that a person most likely means to measure. */
  static String regionsFor(Optional<ImagePlus> image) {
    List<ij.gui.Roi> managed = new WindowDoor().regions();
    if (RegionChoice.isIgnored(image.map(ImagePlus::getRoi).orElse(null), managed)) {
      return SELECTION;
    }
    return managed.isEmpty() ? RegionChoice.AUTOMATIC : MANAGER;
  }
}
