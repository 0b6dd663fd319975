package org.mh3d.solve.fast;

import java.util.Arrays;
import java.util.BitSet;
import org.mh3d.base.Axis;
import org.mh3d.base.Lattice;
import org.mh3d.base.Shape;

/**
 * The part of the mesh that is worked on: some stretches of each axis, packed together. Each
 * stretch ends in a voxel that stays empty, so differences can be taken across the seams.
 */
final class Box {
  private final Shape mesh;
  private final Lattice voxels;

  /** For each axis and place on the mesh, the place in the box or -1. */
  private final int[][] places = new int[3][];

  /** Takes, by axis index, the places that may hold iron. */
  private Box(Shape mesh, BitSet[] inner) {
    this.mesh = mesh;
    voxels =
        Lattice.of(axis -> widened(inner[axis.index()], 1, mesh.size(axis)).stream().toArray());
    for (Axis axis : Axis.ALL) {
      int[] kept = voxels.along(axis);
      places[axis.index()] = new int[mesh.size(axis)];
      Arrays.fill(places[axis.index()], -1);
      for (int i = 0; i < kept.length; i++) {
        places[axis.index()][kept[i]] = i;
      }
    }
  }

  /** The box around some voxels . */
  static Box around(Shape mesh, int[] voxels) {
    BitSet[] inner = {new BitSet(), new BitSet(), new BitSet()};
    for (int voxel : voxels) {
      for (Axis axis : Axis.ALL) {
        inner[axis.index()].set(mesh.index(voxel, axis));
      }
    }
    return new Box(mesh, inner);
  }

  /** Some places, and those within a margin of them. */
  private static BitSet widened(BitSet places, int margin, int size) {
    BitSet wide = new BitSet();
    for (int i = places.nextSetBit(0); i >= 0; i = places.nextSetBit(i + 1)) {
      wide.set(Math.max(0, i - margin), Math.min(size, i + margin + 1));
    }
    return wide;
  }

  Lattice voxels() {
    return voxels;
  }

  Shape shape() {
    return voxels.shape();
  }

  /** The number in the box of one of the mesh's voxels. */
  int packed(int voxel) {
    return shape()
        .voxel(
            places[0][mesh.index(voxel, Axis.X)],
            places[1][mesh.index(voxel, Axis.Y)],
            places[2][mesh.index(voxel, Axis.Z)]);
  }
}
