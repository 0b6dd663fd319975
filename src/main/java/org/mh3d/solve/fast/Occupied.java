package org.mh3d.solve.fast;

import java.util.BitSet;
import java.util.List;
import org.mh3d.base.Axis;
import org.mh3d.base.Lattice;
import org.mh3d.base.Shape;
import org.mh3d.base.parallel.Parallel;

/** The lattice of the columns, rows and planes in which chosen voxels lie. */
final class Occupied {
  /** A symmetric axis can be folded, which pays for up to this many times the lines. */
  private static final double MOST_FOR_SYMMETRY = 1.4;

  /** By axis index: each kept line's place in the lattice. */
  private final int[][] ranks;

  private final Lattice lattice;

  Occupied(Shape shape, List<WorkingSet.Plane> planes) {
    BitSet[][] marks = new BitSet[planes.size()][];
    Parallel.forEach(marks.length, p -> marks[p] = marks(planes.get(p), shape.nx()));
    ranks = new int[][] {new int[shape.nx()], new int[shape.ny()], new int[shape.nz()]};
    lattice =
        Lattice.of(
            axis -> {
              BitSet all = new BitSet();
              for (BitSet[] ofPlane : marks) {
                all.or(ofPlane[axis.index()]);
              }
              return kept(all, ranks[axis.index()]);
            });
  }

  private static BitSet[] marks(WorkingSet.Plane plane, int width) {
    BitSet[] marks = {new BitSet(), new BitSet(), new BitSet()};
    for (int pixel : plane.pixels()) {
      marks[0].set(pixel % width);
      marks[1].set(pixel / width);
    }
    marks[2].set(plane.z());
    return marks;
  }

  private static int[] kept(BitSet marked, int[] ranks) {
    BitSet symmetric = (BitSet) marked.clone();
    marked.stream().forEach(line -> symmetric.set(ranks.length - 1 - line));
    int[] kept =
        (symmetric.cardinality() < MOST_FOR_SYMMETRY * marked.cardinality() ? symmetric : marked)
            .stream().toArray();
    for (int rank = 0; rank < kept.length; rank++) {
      ranks[kept[rank]] = rank;
    }
    return kept;
  }

  Lattice lattice() {
    return lattice;
  }

  int rank(Axis axis, int line) {
    return ranks[axis.index()][line];
  }

  /** The lattice's pixel for a column and a row that it keeps. */
  int pixel(int x, int y) {
    return ranks[1][y] * lattice.x().length + ranks[0][x];
  }
}
