package org.mh3d.operator;

import org.mh3d.base.Lattice;
import org.mh3d.base.Planes;
import org.mh3d.base.Shape;

/** Any operator on a lattice of its domain, at its full cost. */
public final class ZeroPadded implements LinearOperator {
  private final LinearOperator whole;
  private final Lattice voxels;
  private final Planes padded;
  private final Planes returned;

  public ZeroPadded(LinearOperator whole, Lattice voxels) {
    this.whole = whole;
    this.voxels = voxels;
    padded = Planes.zeros(whole.domain());
    returned = Planes.zeros(whole.domain());
  }

  @Override
  public Shape domain() {
    return voxels.shape();
  }

  @Override
  public Shape range() {
    return whole.range();
  }

  @Override
  public void forward(Planes in, Planes out) {
    voxels.place(in, padded);
    whole.forward(padded, out);
  }

  @Override
  public void adjoint(Planes in, Planes out) {
    whole.adjoint(in, returned);
    float[][] picked = voxels.pick(returned).data();
    for (int z = 0; z < picked.length; z++) {
      System.arraycopy(picked[z], 0, out.data()[z], 0, picked[z].length);
    }
  }
}
