package org.mh3d.solve.fast;

/**
 * Every number that the fast solver was given. Lengths are the problem's, which for MPI is ℓ. The
 * first group shapes the objective; the second sets only how soon its minimum is reached.
 */
final class Tuning {
  /** A region's iron costs this share of a point's, so regions win where they are allowed. */
  static final double REGION_PRICE = 0.2;

  /** An edge costs as much as a layer of points this thick. More rounds an organ's edge. */
  static final double EDGE_LENGTHS = 0.3;

  /** The window in which the iron's dimension is judged; it holds a few resolved points. */
  static final double WINDOW_LENGTHS = 2.5;

  /** A window with fewer detection limits of iron holds scattered ghosts rather than a region. */
  static final double LEAST_REGION = 10;

  /** Regions are allowed this far around filling iron, which leaves room for their edges. */
  static final double MARGIN_LENGTHS = 2.2;

  /**
   * The strongest source, put into one voxel, would cost this many squared sparsities in
   * smoothness. Three times as much joins points that the data can part.
   */
  static final double SMOOTHNESS = 30;

  /** Iron in lines or regions gets this many times more, or it would break into beads. */
  static final double EXTENDED_SMOOTHNESS = 30;

  /** Between these dimensions iron turns from points to lines. A close pair has about 0. */
  static final double POINT_DIMENSION = 0.2;

  static final double LINE_DIMENSION = 0.7;

  /** Bright points then pay this share. With less, they spread to fit the model's own errors. */
  static final double FOUND_PRICE = 0.25;

  /**
   * In detection limits. Around a fainter point, the cheap voxels would draw its neighbours' iron.
   */
  static final double BRIGHT = 1000;

  /** Lifting is halved for a source of this many detection limits, so that it has no jump. */
  static final double UNLIFTED = 0.5;

  /** Voxels with less than this many lengths between them are one source. */
  static final double SOURCE_LENGTHS = 0.8;

  /** μ comes down by this factor from one stage to the next, so few false points ever enter. */
  static final double STAGE = 8;

  /**
   * Under a μ above this share of the largest, a crowd of points may pass for one filled region.
   */
  static final double TAILS_ALONE = 0.04;

  /** The tolerance of all stages but the last. */
  static final double STAGE_TOLERANCE = 0.2;

  /** The most times that the model is refitted at one μ; two or three are usual. */
  static final int MOST_REFITS = 6;

  /** A model is refitted after so many rounds at first, before its errors have raised ghosts. */
  static final int ROUNDS_TO_REFIT = 2;

  /** A source's misfit is about μ. So many times that, after two rounds, is the model's. */
  static final double SUSPECT = 3;

  /** The most further steps on a model that does not fit; its ghosts would take thousands. */
  static final int STEPS_IN_VAIN = 200;

  /** With more points than this, iron that fills space goes straight to regions. */
  static final int MANY_POINTS = 80;

  /** Points this near each other are solved for together, up to so many candidates. */
  static final double CLUSTER_LENGTHS = 3;

  static final int LARGEST_CLUSTER = 3000;

  /** Added to the points' curvature, as a share of one voxel's: the rounding of floats. */
  static final double RIDGE = 1e-7;

  /** The steps between two looks at the whole mesh, without regions and with them. */
  static final int POINT_STEPS = 4;

  static final int REGION_STEPS = 30;

  /** No new point starts inside regions until they are within so many tolerances. */
  static final double SETTLED = 8;

  /** A step that was too bold raises the assumed curvature this far beyond the true one. */
  static final double RESERVE = 1.2;

  /** Each step lowers it again by this factor. */
  static final double EASING = 0.985;

  private Tuning() {}
}
