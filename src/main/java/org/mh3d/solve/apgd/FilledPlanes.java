package org.mh3d.solve.apgd;

import java.util.BitSet;
import java.util.stream.IntStream;
import org.mh3d.base.Axis;
import org.mh3d.base.Lattice;
import org.mh3d.base.Planes;
import org.mh3d.base.Shape;
import org.mh3d.operator.LinearOperator;

/** Applies an operator to one image after another, and passes over their empty planes. */
final class FilledPlanes {

  private final LinearOperator whole;
  private LinearOperator restricted;
  private BitSet kept = new BitSet();

  /** The planes that were filled at any time since the last shedding. */
  private BitSet seen = new BitSet();

  private int products;

  FilledPlanes(LinearOperator whole) {
    this.whole = whole;
    restricted = whole;
    kept.set(0, whole.domain().nz());
  }

  /** Overwrites {@code out} with A·in, for an image that is zero in all but the filled planes. */
  void forward(Planes in, boolean[] filled, Planes out) {
    boolean lacking = false;
    for (int z = 0; z < filled.length; z++) {
      if (filled[z]) {
        seen.set(z);
        lacking |= !kept.get(z);
      }
    }
    if (lacking) {
      seen.or(kept);
      keep(seen);
    } else if (++products % ApgdSolver.ROUND == 0 && !seen.isEmpty()) {
      // Restricting costs as much as several products, so planes are shed only once a round.

      keep(seen);
      seen = new BitSet();
    }
    float[][] planes = new float[kept.cardinality()][];
    for (int p = 0, z = kept.nextSetBit(0); z >= 0; z = kept.nextSetBit(z + 1)) {
      planes[p++] = in.data()[z];
    }
    restricted.forward(new Planes(restricted.domain(), planes), out);
  }

  /** Keeps the neighbours too, which may fill next, and mirror images, so that the axis folds. */
  private void keep(BitSet planes) {
    Shape shape = whole.domain();
    BitSet wanted = new BitSet();
    planes.stream()
        .flatMap(z -> IntStream.of(z, shape.nz() - 1 - z))
        .forEach(z -> wanted.set(Math.max(0, z - 1), Math.min(shape.nz(), z + 2)));
    if (!wanted.equals(kept)) {
      kept = wanted;
      restricted =
          whole.restrictedTo(
              Lattice.of(
                  axis ->
                      (axis == Axis.Z ? wanted.stream() : IntStream.range(0, shape.size(axis)))
                          .toArray()));
    }
  }
}
