package org.mh3d.segmentation;

import java.util.List;

/** A source's voxels, ascending, and the iron that it shares with others. */
public record Outline(int[] voxels, List<Background> backgrounds) {
  public double iron(Voxels image) {
    return image.sum(voxels) + backgrounds.stream().mapToDouble(under -> under.iron(image)).sum();
  }
}
