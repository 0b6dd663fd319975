package org.mh3d.segmentation;

import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.stream.IntStream;
import org.mh3d.base.Axis;

/**
 * Splits an image into hills, by flooding it from the top. Two hills that meet become one unless a
 * clear dip parts them.
 */
public final class Watershed {
  /** A hill is part of its neighbour if the pass between them is this high, of its own peak. */
  private static final double SHALLOW_DIP = 0.5;

  /** So is one that stands on a larger neighbour's slope and is this low, of that one's peak. */
  private static final double SHOULDER = 0.1;

  /** A hill ends at this share of its peak: a Gaussian keeps 99.8% of its volume. */
  private static final double FOOT = 5e-4;

  private static final int DRY = -1;

  private final Voxels image;
  private final float[] height;

  /** A forest whose roots are the hills' peaks. */
  private final int[] parent;

  /** By peak, what its hill holds so far. */
  private final float[] irons;

  private final double floor;
  private final double leastRise;

  private Watershed(Voxels image, double floor, double leastRise) {
    this.image = image;
    this.floor = floor;
    this.leastRise = leastRise;
    height = image.values();
    parent = new int[height.length];
    irons = new float[height.length];
    Arrays.fill(parent, DRY);
  }

  /**
   * The voxels of each hill above a floor. One that rises less above a pass is part of its
   * neighbour.
   */
  public static List<int[]> hills(Voxels image, double floor, double leastRise) {
    return new Watershed(image, floor, leastRise).flood();
  }

  private List<int[]> flood() {
    // Positive floats sort as their bits do.
    long[] order =
        IntStream.range(0, height.length)
            .filter(voxel -> height[voxel] > floor)
            .mapToLong(voxel -> (long) Float.floatToIntBits(height[voxel]) << 32 | voxel)
            .toArray();
    Arrays.sort(order);
    for (int i = order.length - 1; i >= 0; i--) {
      add((int) order[i]);
    }
    Map<Integer, IntStream.Builder> hills = new TreeMap<>();
    for (int voxel = 0; voxel < height.length; voxel++) {
      if (parent[voxel] != DRY && height[voxel] >= FOOT * height[peakOf(voxel)]) {
        hills.computeIfAbsent(peakOf(voxel), peak -> IntStream.builder()).add(voxel);
      }
    }
    return hills.values().stream().map(hill -> hill.build().toArray()).toList();
  }

  private void add(int voxel) {
    int[] around = new int[6];
    int count = 0;
    int uphill = voxel;
    for (int side = 0; side < around.length; side++) {
      int other = image.neighbour(voxel, Axis.ALL.get(side / 2), side % 2 * 2 - 1);
      if (other >= 0 && parent[other] != DRY) {
        around[count++] = other;
        uphill = height[other] >= height[uphill] ? other : uphill;
      }
    }
    parent[voxel] = uphill;
    irons[peakOf(voxel)] += height[voxel];
    for (int i = 0; i < count; i++) {
      meet(peakOf(voxel), peakOf(around[i]), height[voxel]);
    }
  }

  private void meet(int one, int other, float pass) {
    int low = height[one] < height[other] ? one : other;
    int high = low == one ? other : one;
    boolean shoulder =
        height[low] < SHOULDER * height[high]
            && irons[low] < irons[high]
            && pass > FOOT * height[high];
    if (low != high
        && (shoulder || pass > SHALLOW_DIP * height[low] || height[low] - pass < leastRise)) {
      irons[high] += irons[low];
      parent[low] = high;
    }
  }

  private int peakOf(int voxel) {
    int at = voxel;
    while (parent[at] != at) {
      parent[at] = parent[parent[at]];
      at = parent[at];
    }
    return at;
  }
}
