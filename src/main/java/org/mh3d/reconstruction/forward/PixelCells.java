package org.mh3d.reconstruction.forward;

import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import org.mh3d.base.Planes;
import org.mh3d.base.Vec3;
import org.mh3d.base.parallel.Parallel;
import org.mh3d.base.parallel.Scratch;
import org.mh3d.portrait.PortraitGrid;

/**
 * Shares the pixels among groups of places, each to the nearest, so that one signal tells of all.
 */
public final class PixelCells {

  private static final Scratch FLAT = new Scratch();

  private final WhitenedPortraits portraits;
  private final int planes;

  /** By group, its pixels in one output. */
  private final int[][] pixels;

  PixelCells(WhitenedPortraits portraits, PortraitGrid grid, Vec3 unitMm, List<List<Vec3>> groups) {
    this.portraits = portraits;
    planes = grid.z().length;
    pixels = new int[groups.size()][];
    if (groups.size() > 1) {
      int[] owners =
          IntStream.range(0, groups.size())
              .flatMap(g -> groups.get(g).stream().mapToInt(place -> g))
              .toArray();
      List<Vec3> places = groups.stream().flatMap(List::stream).toList();
      int[][] nearest = new int[planes][];
      Parallel.forEach(
          planes, z -> nearest[z] = Zones.nearest(places, unitMm, grid.x(), grid.y(), grid.z()[z]));
      int[] sizes = new int[pixels.length];
      for (int[] plane : nearest) {
        for (int place : plane) {
          sizes[owners[place]]++;
        }
      }
      Arrays.setAll(pixels, g -> new int[sizes[g]]);
      for (int z = planes - 1; z >= 0; z--) {
        enter(nearest[z], z * nearest[z].length, owners, sizes);
      }
    }
  }

  private void enter(int[] nearest, int first, int[] owners, int[] left) {
    for (int i = nearest.length - 1; i >= 0; i--) {
      int group = owners[nearest[i]];
      pixels[group][--left[group]] = first + i;
    }
  }

  /**
   * By group, its part of a signal of the {@link WhitenedPortraits#data}, as rows of one length.
   */
  public float[][][] split(Planes signal) {
    if (pixels.length == 1) {
      return new float[][][] {signal.data()};
    }
    Planes all = portraits.pixels(signal);
    int outputs = all.shape().nz() / planes;
    float[][][] parts = new float[pixels.length][outputs][];
    Parallel.forEach(
        outputs,
        output -> {
          int area = all.shape().planeSize();
          float[] flat = FLAT.atLeast(planes * area);
          for (int z = 0; z < planes; z++) {
            System.arraycopy(all.data()[output * planes + z], 0, flat, z * area, area);
          }
          for (int group = 0; group < parts.length; group++) {
            parts[group][output] = picked(flat, pixels[group]);
          }
        });
    return parts;
  }

  private static float[] picked(float[] values, int[] kept) {
    float[] some = new float[kept.length];
    for (int i = 0; i < some.length; i++) {
      some[i] = values[kept[i]];
    }
    return some;
  }
}
