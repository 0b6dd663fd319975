package org.mh3d.command.stage;

import ij.ImagePlus;
import ij.gui.Roi;
import java.util.List;
import java.util.Optional;
import org.mh3d.command.option.Values;
import org.mh3d.command.support.Door;
import org.mh3d.io.image.Regions;
import org.mh3d.workflow.Area;

/** Reads an area on portraits: "selection", "manager", a rectangle, or a file of regions. */
final class Areas {
  private Areas() {}

  static Area named(String option, String text, Optional<ImagePlus> portraits, Door door) {
    return new Area(option + "=" + text, outlines(option, text, portraits, door));
  }

  static Optional<Roi> selection(Optional<ImagePlus> portraits) {
    return portraits.map(ImagePlus::getRoi).filter(Roi::isArea);
  }

  private static List<Roi> outlines(
      String option, String text, Optional<ImagePlus> portraits, Door door) {
    if (text.strip().equalsIgnoreCase("selection")) {
      Roi everySlab =
          (Roi)
              selection(portraits)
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
