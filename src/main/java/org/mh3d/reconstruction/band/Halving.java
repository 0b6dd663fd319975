package org.mh3d.reconstruction.band;

import org.mh3d.base.GridAxis;

/**
 * A short binomial filter onto every second plane of a mesh. Where the band is narrow beside the
 * mesh's steps, its waves can be read off those planes, which halves the work within them.
 */
final class Halving {
  /**
   * The most that the band's top wave may turn from one plane to the next. A wave of ω radians
   * comes with an alias of tan(ω/2)⁶, which is 5% here, where a PSF has next to nothing left.
   */
  private static final double MOST_RADIANS = 1.1;

  /** The filter adds planes at both ends, which a thin mesh does not repay. */
  private static final int LEAST_PLANES = 24;

  private final GridAxis mesh;

  /** The filter has one tap more; the nodes lie about the mesh's middle, so that the axis folds. */
  private final int order;

  private final GridAxis nodes;

  Halving(GridAxis mesh) {
    this.mesh = mesh;
    order = mesh.size() % 2 == 1 ? 6 : 7;
    nodes =
        GridAxis.centred(mesh.centreMm(), 2 * mesh.stepMm(), (mesh.size() - 1 + order) / 4 * 2 + 1);
  }

  static boolean suits(GridAxis mesh, BandAxis band) {
    return mesh.size() >= LEAST_PLANES
        && band.half() > 0
        && band.highestPerMm() * mesh.stepMm() <= MOST_RADIANS;
  }

  /** {@code [node][plane]}. */
  double[][] filter() {
    double[] taps = new double[order + 1];
    taps[0] = Math.pow(2, 1 - order);
    for (int tap = 1; tap <= order; tap++) {
      taps[tap] = taps[tap - 1] * (order + 1 - tap) / tap;
    }
    double[][] filter = new double[nodes.size()][mesh.size()];
    for (int node = 0; node < filter.length; node++) {
      int first = (mesh.size() - 1 - order) / 2 + 2 * (node - filter.length / 2);
      for (int z = Math.max(0, first); z <= Math.min(mesh.size() - 1, first + order); z++) {
        filter[node][z] = taps[z - first];
      }
    }
    return filter;
  }

  /** The band's waves at the nodes, raised by what the filter takes from each. */
  double[][] waves(BandAxis band) {
    return band.waves(
        nodes.positions(), perMm -> Math.pow(Math.cos(perMm * mesh.stepMm() / 2), -order));
  }
}
