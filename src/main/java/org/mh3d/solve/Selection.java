package org.mh3d.solve;

import java.util.Arrays;

/**
 * Chooses a round's voxels, those that hold something or would gain most, and scales each by the
 * amount around it so that faint sources move as fast as bright ones.
 */
final class Selection {
  /**
   * A voxel is dropped if it is below both these shares: of the detection limit, and of its
   * neighbours' mean.
   */
  private static final float NEGLIGIBLE = 1e-2f;

  private static final float SHARE_OF_NEIGHBOURS = 0.3f;

  /**
   * A voxel enters with at most this share of the amount around it, and of the amount that would
   * level its slope. Many enter at once, and larger seeds undo the last round's work.
   */
  private static final float SEED_OF_AROUND = 1e-4f;

  private static final float SEED_OF_SLOPE = 1e-3f;

  /**
   * The amount around a voxel counts as at least so many detection limits, plus this share of the
   * largest one, whose signal reaches far.
   */
  private static final float LEAST_LIMITS = 3;

  private static final float LEAST_SHARE = 0.01f;

  /**
   * Voxels above this share of the amount around them take longer steps, and those down to a tenth
   * of it shorter ones. That sharpens a small source in about half the steps.
   */
  private static final float USUAL_SHARE = 0.003f;

  private static final float SLOWEST = 0.1f;

  private final float signalSquared;
  private final float negligible;
  private final float sparse;
  private final float limit;
  private final float floor;
  private final float price;
  private final float entry;
  private final float relief;
  private final float stiffness;

  /**
   * Plans a round.
   *
   * @param price μ
   * @param entry the downward slope that an empty voxel needs in order to enter; if infinite, none
   *     does, and sources well above the detection limit are let off μ, which shrinks them
   * @param stiffness the largest curvature of the smoothness term
   * @param largest the largest local amount
   * @param evenShare a voxel's share of the amount around it, where all hold the same
   */
  Selection(
      Weights weights,
      double price,
      double entry,
      double stiffness,
      double largest,
      double evenShare) {
    sparse = (float) (SHARE_OF_NEIGHBOURS * evenShare);
    limit = (float) weights.limit();
    signalSquared = (float) Math.pow(weights.scales().voxelSignal(), 2);
    negligible = (float) (NEGLIGIBLE * weights.limit());
    floor =
        (float)
            (LEAST_LIMITS * Math.max(weights.limit(), price / signalSquared)
                + LEAST_SHARE * largest);
    this.price = (float) price;
    this.entry = (float) entry;
    this.stiffness = (float) stiffness;
    relief = Double.isInfinite(entry) ? (float) (signalSquared / price) : 0;
  }

  /** Chooses within one plane, from its amounts, the slopes without μ, and the amounts around. */
  WorkingSet.Plane choose(int z, float[] own, float[] slopes, float[] around) {
    int[] pixels = candidates(own, slopes, around);
    int count = pixels.length;
    WorkingSet.Plane plane =
        new WorkingSet.Plane(z, pixels, new float[count], new float[count], new float[count]);
    for (int n = 0; n < count; n++) {
      int i = pixels[n];
      float near = around[i] + floor;
      float ownPrice = price / (1 + relief * around[i]);
      float slope = slopes[i] + ownPrice;
      float amount =
          Math.max(own[i], Math.min(SEED_OF_AROUND * near, -SEED_OF_SLOPE * slope / signalSquared));
      plane.prices()[n] = ownPrice;
      plane.amounts()[n] = amount;
      plane.curvatures()[n] =
          4 * signalSquared * near / (float) Math.sqrt(amount / (USUAL_SHARE * near) + SLOWEST)
              + 4 * stiffness * amount
              + 2 * Math.abs(slope);
    }
    return plane;
  }

  private int[] candidates(float[] own, float[] slopes, float[] around) {
    int[] pixels = new int[64];
    int count = 0;
    for (int i = 0; i < own.length; i++) {
      if (own[i] > negligible || own[i] > sparse * (around[i] + limit) || -slopes[i] > entry) {
        if (count == pixels.length) {
          pixels = Arrays.copyOf(pixels, 4 * count);
        }
        pixels[count++] = i;
      }
    }
    return Arrays.copyOf(pixels, count);
  }
}
