package org.mh3d.operator;

import java.util.function.Supplier;
import org.mh3d.base.Lattice;
import org.mh3d.base.Lazy;
import org.mh3d.base.Planes;
import org.mh3d.base.Shape;

/** Two operators, one after the other. */
final class Composition implements LinearOperator {
  private final LinearOperator second;
  private final LinearOperator first;
  private final Supplier<Planes> between;

  Composition(LinearOperator second, LinearOperator first) {
    // Made when first needed, since many an operator is only ever restricted.
    this(second, first, Lazy.of(() -> Planes.zeros(first.range())));
  }

  private Composition(LinearOperator second, LinearOperator first, Supplier<Planes> between) {
    this.between = between;
    if (!second.domain().equals(first.range())) {
      throw new IllegalArgumentException(first.range() + " does not feed " + second.domain());
    }
    this.second = second;
    this.first = first;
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
    first.forward(in, between.get());
    second.forward(between.get(), out);
  }

  @Override
  public void adjoint(Planes in, Planes out) {
    second.adjoint(in, between.get());
    first.adjoint(between.get(), out);
  }

  @Override
  public void adjointByPlanes(Planes in, Planes spare, PlaneReader reader) {
    second.adjoint(in, between.get());
    first.adjointByPlanes(between.get(), spare, reader);
  }

  @Override
  public LinearOperator restrictedTo(Lattice voxels) {
    return first instanceof LocalOperator local
        ? new Composition(second.restrictedTo(local.reach(voxels)), local.within(voxels))
        : new Composition(second, first.restrictedTo(voxels), between);
  }
}
