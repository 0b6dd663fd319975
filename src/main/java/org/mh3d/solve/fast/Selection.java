package org.mh3d.solve.fast;

import java.util.Arrays;
import org.mh3d.base.Planes;
import org.mh3d.base.Shape;
import org.mh3d.solve.Level;
import org.mh3d.solve.SparsityWeight;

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
  private static final float USUAL_SHARE = 0.01f;

  private static final float SLOWEST = 0.1f;

  /** In so many first rounds, which would be the largest, few voxels enter away from the iron. */
  private static final int SPARING_ROUNDS = 3;

  /** Up to this many times a voxel's own curvature, smoothness lets it grow without neighbours. */
  private static final float MOST_STIFF = 3;

  private final Level level;
  private final boolean sparing;
  private final float signalSquared;
  private final float negligible;
  private final float sparse;
  private final float limit;
  private final float floor;
  private final float mu;
  private final float entry;
  private final float relief;

  private final float stiffness;

  /**
   * What a round is for.
   *
   * @param mu μ
   * @param entry the downward slope that an empty voxel needs in order to enter
   * @param number how many came before it
   * @param relieved whether sources well above the detection limit are let off μ, which shrinks
   *     them
   */
  record Aim(double mu, double entry, int number, boolean relieved) {
    static Aim growth(double mu, double entry, int number) {
      return new Aim(mu, entry, number, false);
    }

    static Aim relief(double mu) {
      return new Aim(mu, Double.POSITIVE_INFINITY, 0, true);
    }
  }

  /**
   * Plans a round.
   *
   * @param weight that of the level's smoothness
   * @param largest the largest local amount
   */
  Selection(Level level, SparsityWeight weights, Aim aim, double weight, double largest) {
    this.level = level;

    sparse = (float) (SHARE_OF_NEIGHBOURS * level.neighbourhoods().evenShare());
    limit = (float) weights.limit();
    signalSquared = (float) Math.pow(weights.scales().voxelSignal(), 2);
    negligible = (float) (NEGLIGIBLE * weights.limit());
    floor =
        (float)
            (LEAST_LIMITS * Math.max(weights.limit(), aim.mu / signalSquared)
                + LEAST_SHARE * largest);
    mu = (float) aim.mu;
    entry = (float) aim.entry;
    stiffness = (float) (weight * level.smoothness().norm());
    sparing = aim.number < SPARING_ROUNDS && stiffness < MOST_STIFF * signalSquared;
    relief = aim.relieved ? (float) (signalSquared / aim.mu) : 0;
  }

  /** Chooses within one plane of an image, from its slopes without μ and the amounts around. */
  WorkingSet.Plane choose(Planes image, int z, float[] slopes, float[] around) {
    float[] own = image.data()[z];
    int[] pixels = candidates(image, z, slopes, around);
    int count = pixels.length;
    WorkingSet.Plane plane =
        new WorkingSet.Plane(z, pixels, new float[count], new float[count], new float[count]);
    for (int n = 0; n < count; n++) {
      int i = pixels[n];
      float near = around[i] + floor;
      float ownMu = mu / (1 + relief * around[i]);
      float slope = slopes[i] + ownMu;
      float amount =
          Math.max(own[i], Math.min(SEED_OF_AROUND * near, -SEED_OF_SLOPE * slope / signalSquared));
      plane.mus()[n] = ownMu;
      plane.amounts()[n] = amount;
      plane.curvatures()[n] =
          4 * signalSquared * near / (float) Math.sqrt(amount / (USUAL_SHARE * near) + SLOWEST)
              + 4 * stiffness * amount
              + 2 * Math.abs(slope);
    }
    return plane;
  }

  private int[] candidates(Planes image, int z, float[] slopes, float[] around) {
    float[] own = image.data()[z];
    int[] pixels = new int[64];
    int count = 0;
    for (int i = 0; i < own.length; i++) {
      if (own[i] > negligible
          || own[i] > sparse * (around[i] + limit)
          || (-slopes[i] > entry && (!sparing || mayEnter(image, z, i)))) {
        if (count == pixels.length) {
          pixels = Arrays.copyOf(pixels, 4 * count);
        }
        pixels[count++] = i;
      }
    }
    return Arrays.copyOf(pixels, count);
  }

  /**
   * The slope is smooth, so away from any iron the voxels of a coarse lattice stand for the others.
   */
  private boolean mayEnter(Planes image, int z, int pixel) {
    Shape shape = image.shape();
    int x = pixel % shape.nx();
    int y = pixel / shape.nx();
    float[] plane = image.data()[z];
    return level.isOnCoarseLattice(x, y, z)
        || (x > 0 && plane[pixel - 1] > negligible)
        || (x + 1 < shape.nx() && plane[pixel + 1] > negligible)
        || (y > 0 && plane[pixel - shape.nx()] > negligible)
        || (y + 1 < shape.ny() && plane[pixel + shape.nx()] > negligible)
        || (z > 0 && image.data()[z - 1][pixel] > negligible)
        || (z + 1 < shape.nz() && image.data()[z + 1][pixel] > negligible);
  }
}
