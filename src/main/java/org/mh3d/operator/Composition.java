package org.mh3d.operator;

import org.jspecify.annotations.Nullable;
import org.mh3d.base.Lattice;
import org.mh3d.base.Planes;
import org.mh3d.base.Shape;

/** Two operators, one after the other. */
final class Composition implements LinearOperator {
  private final LinearOperator second;
  private final LinearOperator first;
  private @Nullable Planes scratch;

  Composition(LinearOperator second, LinearOperator first) {
    if (!second.domain().equals(first.range())) {
      throw new IllegalArgumentException(first.range() + " does not feed " + second.domain());
    }
    this.second = second;
    this.first = first;
  }

  /** Made when first needed, since many an operator is only ever restricted. */
  private Planes between() {
    if (scratch == null) {
      scratch = Planes.zeros(first.range());
    }
    return scratch;
  }

  @Override
  public Shape domain() {
    return first.domain();
  }

  @Override
  public Shape range() {
    return second.range();
  }

  @Override
  public void forward(Planes in, Planes out) {
    first.forward(in, between());
    second.forward(between(), out);
  }

  @Override
  public void adjoint(Planes in, Planes out) {
    second.adjoint(in, between());
    first.adjoint(between(), out);
  }

  @Override
  public void adjointByPlanes(Planes in, Planes spare, PlaneReader reader) {
    second.adjoint(in, between());
    first.adjointByPlanes(between(), spare, reader);
  }

  @Override
  public LinearOperator restrictedTo(Lattice voxels) {
    return first instanceof LocalOperator local
        ? new Composition(second.restrictedTo(local.reach(voxels)), local.within(voxels))
        : new Composition(second, first.restrictedTo(voxels));
  }
}
