package org.mh3d.segmentation;

import org.mh3d.base.math.Robust;

/**
 * The tissue under a compact source, at the level of its surroundings. It is the host's iron.
 *
 * @param voxels how many it fills: positive for the host, and negative for the source
 */
public record Background(int[] surroundings, int voxels) {
  public double iron(Voxels image) {
    return voxels * Robust.median(surroundings.length, i -> image.values()[surroundings[i]]);
  }
}
