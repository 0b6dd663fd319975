package org.mh3d.command.support;

import ij.gui.Roi;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import org.jspecify.annotations.Nullable;
import org.mh3d.command.option.Values;
import org.mh3d.io.image.Regions;
import org.mh3d.measure.Region;

/** What the option {@code regions} names. */
public final class RegionChoice {
  public static final String AUTOMATIC = "auto";

  private RegionChoice() {}

  /**
   * The outlines; none if sources are to be found.
   *
   * @param selection what is drawn on the image, if there is one
   */
  public static List<Roi> outlines(String typed, @Nullable Roi selection, Door door) {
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

  /** The regions that were used, in words. */
  public static String describe(Optional<String> typed, List<Roi> outlines, List<Region> used) {
    String count = used.size() + (used.size() == 1 ? " region" : " regions");
    if (outlines.isEmpty()) {
      return count + ", found automatically";
    }
    return switch (typed.orElse("manager").strip().toLowerCase(Locale.ROOT)) {
      case "manager" -> count + " from the ROI Manager";
      case "selection" -> "the area drawn on it";
      default -> count + " from " + typed.orElseThrow();
    };
  }

  /** Whether an area is drawn that is none of these outlines. */
  public static boolean isIgnored(@Nullable Roi selection, List<Roi> outlines) {
    return selection != null && selection.isArea() && !outlines.contains(selection);
  }
}
