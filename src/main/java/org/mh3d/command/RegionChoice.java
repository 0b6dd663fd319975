package org.mh3d.command;

import ij.gui.Roi;
import java.util.List;
import java.util.Locale;
import org.jspecify.annotations.Nullable;
import org.mh3d.command.option.Values;
import org.mh3d.io.image.Regions;

/** What the option {@code regions} names. */
final class RegionChoice {
  static final String AUTOMATIC = "auto";

  private RegionChoice() {}

  /**
   * The outlines; none if sources are to be found.
   *
   * @param selection what is drawn on the image, if there is one
   */
  static List<Roi> outlines(String typed, @Nullable Roi selection, Door door) {
    return switch (typed.strip().toLowerCase(Locale.ROOT)) {
      case AUTOMATIC -> List.of();
      case "manager" -> {
        if (door.regions().isEmpty()) {
          throw Values.refusal(
              "regions",
              typed,
              "add regions to the ROI Manager first, or give the file that it saved");
        }
        yield door.regions();
      }
      case "selection" -> {
        if (selection == null) {
          throw Values.refusal("regions", typed, "draw an area on the image first");
        }
        yield List.of(selection);
      }
      default -> Regions.read(Values.path("regions", typed));
    };
  }
}
