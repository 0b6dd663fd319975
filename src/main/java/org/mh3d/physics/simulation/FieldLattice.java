package org.mh3d.physics.simulation;

import org.mh3d.base.Axis;
import org.mh3d.base.Grid;
import org.mh3d.base.GridAxis;
import org.mh3d.base.Vec3;

/**
 * Values on a periodic lattice of fields in mT, read and written between its nodes by Lagrange's
 * polynomials. One instance serves one thread.
 */
final class FieldLattice {
  private static final int NODES = 8;

  /** The nodes before the one below a place. */
  private static final int BEFORE = NODES / 2 - 1;

  private static final double[] INVERSE_PRODUCTS = new double[NODES];

  static {
    for (int node = 0; node < NODES; node++) {
      double product = 1;
      for (int other = 0; other < NODES; other++) {
        product *= other == node ? 1 : node - other;
      }
      INVERSE_PRODUCTS[node] = 1 / product;
    }
  }

  private final Grid nodes;
  private final int[] sizes;
  private final int[] firsts = new int[3];
  private final double[][] shares = new double[3][];

  /** The nodes are the first ones of a lattice of these sizes. */
  FieldLattice(Grid nodes, int[] sizes) {
    this.nodes = nodes;
    this.sizes = sizes;
    for (Axis axis : Axis.ALL) {
      shares[axis.index()] = nodes.get(axis).size() == 1 ? new double[] {1} : new double[NODES];
    }
  }

  /** The nodes that these fields need. Along a field-free line one does. */
  static GridAxis covering(double lowMt, double highMt, double stepMt) {
    return lowMt == highMt
        ? new GridAxis(lowMt, stepMt, 1)
        : new GridAxis(
            lowMt - (BEFORE + 0.5) * stepMt,
            stepMt,
            (int) Math.ceil((highMt - lowMt) / stepMt) + NODES + 1);
  }

  /** Chooses the field at which the next values are read or added. */
  void moveTo(Vec3 fieldMt) {
    for (Axis axis : Axis.ALL) {
      double[] own = shares[axis.index()];
      if (own.length > 1) {
        double index = nodes.get(axis).indexOf(fieldMt.get(axis));
        firsts[axis.index()] = (int) index - BEFORE;
        weigh(index - firsts[axis.index()], own);
      }
    }
  }

  private static void weigh(double place, double[] shares) {
    double product = 1;
    for (int node = 0; node < NODES; node++) {
      shares[node] = product * INVERSE_PRODUCTS[node];
      product *= place - node;
    }
    product = 1;
    for (int node = NODES - 1; node >= 0; node--) {
      shares[node] *= product;
      product *= place - node;
    }
  }

  double read(double[] values) {
    double[] x = shares[0];
    double sum = 0;
    for (int k = 0; k < shares[2].length; k++) {
      for (int j = 0; j < shares[1].length; j++) {
        int start = row(j, k);
        double along = 0;
        for (int i = 0; i < x.length; i++) {
          along += x[i] * values[start + i];
        }
        sum += along * shares[1][j] * shares[2][k];
      }
    }
    return sum;
  }

  void add(double value, double[] values) {
    double[] x = shares[0];
    for (int k = 0; k < shares[2].length; k++) {
      for (int j = 0; j < shares[1].length; j++) {
        int start = row(j, k);
        double along = value * shares[1][j] * shares[2][k];
        for (int i = 0; i < x.length; i++) {
          values[start + i] += along * x[i];
        }
      }
    }
  }

  private int row(int j, int k) {
    return ((firsts[2] + k) * sizes[1] + firsts[1] + j) * sizes[0] + firsts[0];
  }
}
