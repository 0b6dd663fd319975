package org.mh3d.operator;

import org.mh3d.base.Lattice;

/** An operator whose outputs each depend on a few inputs, so a part of its domain reaches few. */
public interface LocalOperator extends LinearOperator {
  /** The voxels of each stacked output that those of each input bear on. */
  Lattice reach(Lattice voxels);

  /** From the lattice to its {@link #reach} alone. */
  LinearOperator within(Lattice voxels);
}
