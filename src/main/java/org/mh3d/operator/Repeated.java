package org.mh3d.operator;

import org.mh3d.base.Planes;
import org.mh3d.base.Shape;

/** One operator on each of several stacked images. */
public record Repeated(LinearOperator each, int count) implements LinearOperator {
  @Override
  public Shape domain() {
    return each.domain().stacked(count);
  }

  @Override
  public Shape range() {
    return each.range().stacked(count);
  }

  @Override
  public void forward(Planes in, Planes out) {
    for (int i = 0; i < count; i++) {
      each.forward(in.part(i, count), out.part(i, count));
    }
  }

  @Override
  public void adjoint(Planes in, Planes out) {
    for (int i = 0; i < count; i++) {
      each.adjoint(in.part(i, count), out.part(i, count));
    }
  }
}
