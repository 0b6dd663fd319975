package org.mh3d.reconstruction.adapt;

import java.util.Arrays;
import java.util.stream.IntStream;

/**
 * How much iron a piece of an image must hold to be a site: more than the price of points and the
 * model's known errors could have put there. Errors are norms of signals, in the noise.
 */
final class GhostLevel {
  /** A source of less than this many μ is shrunk and moved too much to tell its state. */
  static final double UNSHRUNK = 2;

  /** An error of the model raises ghosts of up to this share of its own size. */
  private static final double GHOST = 0.3;

  /** Iron moves from a source into ghosts that are this many times the misfit which they mend. */
  private static final double MOVED = 5;

  /** Such ghosts stay under this share of the source; a larger misfit was that of unfound iron. */
  private static final double LASTING = 0.1;

  /** The largest error that better states are about to mend. */
  private double passingError = Double.POSITIVE_INFINITY;

  /** The largest that no state mends at a site: at the present μ, and at the one before. */
  private double lastingError;

  private double earlierError;
  private double sparsity;

  /** Says at which μ the next image was found. */
  void lowerTo(double next) {
    earlierError = next == sparsity ? earlierError : lastingError;
    sparsity = next;
  }

  /**
   * The least signal of a site, from that of the largest piece.
   *
   * @param all whether even the faintest pieces need a state, as they do in a mapped drive
   */
  double under(double largest, boolean all) {
    double floor =
        all ? 0 : Math.max(UNSHRUNK * sparsity, Math.min(LASTING * largest, MOVED * earlierError));
    return Math.max(floor, GHOST * Math.min(largest, passingError));
  }

  /** Takes what a look has found, and whether the states will move for it. */
  void learn(Estimate estimate, boolean moving) {
    lastingError = Arrays.stream(estimate.unexplained).max().orElseThrow();
    passingError =
        IntStream.range(0, moving ? estimate.unexplained.length : 0)
            .mapToDouble(estimate::change)
            .reduce(estimate.anywhere, Math::max);
  }

  /** The misfit has turned out to be a source's. */
  void forget() {
    passingError = 0;
    earlierError = 0;
  }
}
