package org.mh3d.io.image;

import ij.ImagePlus;
import ij.gui.Roi;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.stream.IntStream;
import org.mh3d.base.BadInputException;
import org.mh3d.base.Planes;
import org.mh3d.measure.Region;

/** ImageJ's flat regions as sets of voxels. */
public final class RoiRegions {
  private RoiRegions() {}

  /**
   * Outlines with one name make one region.
   *
   * @param throughStack whether an outline holds on every slice, and not only on the one it was
   *     drawn on
   */
  public static List<Region> of(
      List<Roi> outlines, ImagePlus shown, Hyperstack image, boolean throughStack) {
    Map<String, List<Roi>> byName = new LinkedHashMap<>();
    for (int i = 0; i < outlines.size(); i++) {
      Roi outline = (Roi) outlines.get(i).clone();
      if (throughStack) {
        outline.setPosition(0);
      }
      byName
          .computeIfAbsent(
              Objects.requireNonNullElse(outline.getName(), "region " + (i + 1)),
              name -> new ArrayList<>())
          .add(outline);
    }
    return byName.entrySet().stream()
        .map(named -> region(named.getKey(), named.getValue(), shown, image))
        .toList();
  }

  private static Region region(String name, List<Roi> outlines, ImagePlus shown, Hyperstack image) {
    Planes mask = Planes.zeros(image.grid().shape());
    for (int slice = 0; slice < image.slices().size(); slice++) {
      Slices.set(mask, image.sliceAxis(), slice, Regions.mask(outlines, shown, slice + 1));
    }
    float[] inside = mask.flat();
    int[] voxels = IntStream.range(0, inside.length).filter(voxel -> inside[voxel] > 0).toArray();
    if (voxels.length == 0) {
      throw new BadInputException(
          "The region %s lies outside %s, which has %sx%s pixels and %s slice(s). Draw it on this image."
              .formatted(
                  name, image.title(), shown.getWidth(), shown.getHeight(), shown.getNSlices()));
    }
    return new Region(name, voxels);
  }
}
