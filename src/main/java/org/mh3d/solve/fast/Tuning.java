package org.mh3d.solve.fast;

/**
 * Every number that the fast solver was given. Lengths are the problem's, which for MPI is ℓ. The
 * first group shapes the objective; the second sets only how soon its minimum is reached.
 */
final class Tuning {

  /** The price of a field's slopes: total variation, but for those under a tenth in a length. */
  static final Roughness.Price SHARP = new Roughness.Price(3, 0.1);

  /**
   * Lines pay this share of it. They are all edge, and the whole would add iron that is not seen.
   */
  static final double THIN = 0.1;

  /** The draft's price is Fisher information alone, under which a point makes a hill with a top. */
  static final Roughness.Price SMOOTH = new Roughness.Price(125, 1000);

  /** With no price for its slopes, a field minimises what points do. */
  static final Roughness.Price FREE = new Roughness.Price(0, 1);

  /** The largest s² that a lattice is taken to draw. */
  static final double STEEPEST = 100;

  /** Noise fills empty space under a μ of about this, and with so much signal in a cubic length. */
  static final double EMPTY_SPARSITY = 0.5;

  static final double FAINT = 0.03;

  /** The same where the noise is smooth. */
  static final double SMOOTH_FAINT = 0.1;

  /** Under this share of faint iron, a voxel is empty. */
  static final double TRACE = 0.01;

  /** The share of the signal that gridding and the mesh miss, however good the calibration. */
  static final double LEAST_ERROR = 0.002;

  /** Points stand for a line from this dimension on, and for more than a line from its inverse. */
  static final double LINE = 0.8;

  /** They need a field only if this share of their iron is in places that are not resolved. */
  static final double CROWDED = 0.75;

  /** That is asked, and a field starts, with μ this many times under the strongest signal. */
  static final double RESOLVED = 50;

  /**
   * The strongest source, put into one voxel, would cost this many squared sparsities in
   * smoothness. Three times as much joins points that the data can part.
   */
  static final double SMOOTHNESS = 30;

  /** μ comes down by this factor from one stage to the next, so few false points ever enter. */
  static final double STAGE = 8;

  /** The tolerance of all stages but the last. */
  static final double STAGE_TOLERANCE = 0.2;

  /** Points this near each other are solved for together, up to so many candidates. */
  static final double CLUSTER_LENGTHS = 3;

  static final int LARGEST_CLUSTER = 3000;

  /** Added to the points' curvature, as a share of one voxel's: the rounding of floats. */
  static final double RIDGE = 1e-7;

  /** The steps between two looks at the whole mesh. */
  static final int POINT_STEPS = 4;

  /** The steps of a field between two reweightings. */
  static final int FIELD_STEPS = 10;

  /** A stage ends after so many rounds that only walk along the minimum. */
  static final int PATIENCE = 5;

  /** A draft is done when those gain less than this share of its penalty. */
  static final double DRAFT_TOLERANCE = 0.02;

  /** The last stage is done at this share, times the user's tolerance. */
  static final double LAST_GAIN = 1 / 600.0;

  /** The last stage counts its penalty as at least this for each datum, whose noise hides less. */
  static final double LEAST_PENALTY = 1 / 6.0;

  /** μ is not lowered by a factor that is nearer to 1. */
  static final double NEAR_ENOUGH = 0.7;

  /** A step that was too bold raises the assumed curvature this far beyond the true one. */
  static final double RESERVE = 1.2;

  /** Each step lowers it again by this factor. */
  static final double EASING = 0.985;

  private Tuning() {}
}
