package org.mh3d.solve.fast;

/**
 * Every number that the fast solver was given. Lengths are the problem's, which for MPI is ℓ. The
 * first group shapes the objective; the second sets only how soon its minimum is reached.
 */
final class Tuning {

  /**
   * The price of a field's slopes. It turns logarithmic where the iron changes by a third in a
   * length.
   */
  static final Roughness.Price SHARP = new Roughness.Price(0.5, 1 / 3.0);

  /** The draft's price is Fisher information alone, under which a point makes a hill with a top. */
  static final Roughness.Price SMOOTH = new Roughness.Price(62_500, 1000);

  /** With no price for its slopes, a field minimises what points do. */
  static final Roughness.Price FREE = new Roughness.Price(0, 1);

  /** Noise fills empty space under a μ of about this, and with so much signal in a cubic length. */
  static final double EMPTY_SPARSITY = 0.5;

  static final double FAINT = 0.03;

  /** Under this share of faint iron, a voxel is empty. */
  static final double TRACE = 0.01;

  /** Points stand for a line from this dimension on, and for more than a line from its inverse. */
  static final double LINE = 0.8;

  /** They need a field only if this share of their iron is in places that are not resolved. */
  static final double CROWDED = 0.75;

  /**
   * The strongest source, put into one voxel, would cost this many squared sparsities in
   * smoothness. Three times as much joins points that the data can part.
   */
  static final double SMOOTHNESS = 30;

  /** The tolerance of all stages but the last. */
  static final double STAGE_TOLERANCE = 0.2;

  /** The steps between two looks at the whole mesh. */
  static final int POINT_STEPS = 4;

  /** The steps of a field between two reweightings. */
  static final int FIELD_STEPS = 10;

  /** A stage ends after so many rounds that only walk along the minimum. */
  static final int PATIENCE = 5;

  /** A draft is done when those gain less than this share of its penalty. */
  static final double DRAFT_TOLERANCE = 0.02;

  private Tuning() {}
}
