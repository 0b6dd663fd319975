package org.mh3d.io.image;

import ij.ImagePlus;
import java.math.BigDecimal;
import java.util.ArrayList;
import java.util.List;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.mh3d.base.Axis;
import org.mh3d.base.GridAxis;

/** A slice's place as its label. ImageJ's substacks keep the labels, and leave the origin wrong. */
final class SliceLabels {
  private static final Pattern PLACE = Pattern.compile("(?:^|, )[xyz] = (-?\\d+(?:\\.\\d+)?) mm$");

  private SliceLabels() {}

  static String of(Axis axis, double positionMm) {
    // Every micrometre is kept, since a micro-CT's slices are few apart and far from its origin.
    BigDecimal mm = BigDecimal.valueOf(Math.round(positionMm * 1e3), 3);
    return axis + " = " + mm.stripTrailingZeros().toPlainString() + " mm";
  }

  static String withoutPlace(String label) {
    return PLACE.matcher(label).replaceFirst("");
  }

  /** For each slice, the voxel of this axis that its label names; none unless all name one. */
  static List<Long> indices(ImagePlus image, GridAxis along) {
    List<Long> indices = new ArrayList<>();
    for (int slice = 1; slice <= image.getNSlices(); slice++) {
      Matcher place = PLACE.matcher(ImagePluses.label(image, image.getStackIndex(1, slice, 1)));
      if (!place.find()) {
        return List.of();
      }
      indices.add(Math.round(along.indexOf(Double.parseDouble(place.group(1)))));
    }
    return indices;
  }

  static boolean areConsecutive(List<Long> indices) {
    for (int i = 1; i < indices.size(); i++) {
      if (indices.get(i) != indices.get(0) + i) {
        return false;
      }
    }
    return true;
  }
}
