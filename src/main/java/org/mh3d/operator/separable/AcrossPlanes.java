package org.mh3d.operator.separable;

import org.mh3d.base.Planes;
import org.mh3d.base.Shape;
import org.mh3d.base.parallel.Parallel;
import org.mh3d.operator.LinearOperator;

/** A matrix along z, applied to each of several stacked images. */
public final class AcrossPlanes implements LinearOperator {

  private final AxisMap map;
  private final Shape plane;
  private final int count;

  public AcrossPlanes(AxisMap map, Shape plane, int count) {
    this.map = map;
    this.plane = plane;
    this.count = count;
  }

  @Override
  public Shape domain() {
    return new Shape(plane.nx(), plane.ny(), count * map.inputs());
  }

  @Override
  public Shape range() {
    return new Shape(plane.nx(), plane.ny(), count * map.outputs());
  }

  @Override
  public void forward(Planes in, Planes out) {
    apply(map, in.data(), out.data());
  }

  @Override
  public void adjoint(Planes in, Planes out) {
    apply(map.transposed(), in.data(), out.data());
  }

  private void apply(AxisMap z, float[][] in, float[][] out) {
    PlaneStrip[] strips = PlaneStrip.of(plane);
    Parallel.forEach(
        strips.length * count,
        task -> {
          PlaneStrip strip = strips[task / count];
          RowBuffers bank = RowBuffers.of(RowBuffers.Slot.FIRST, z, strip.length());
          strip.read(in, task % count * z.inputs(), z.inputs(), bank.in());
          z.apply(bank, strip.length());
          strip.write(bank.out(), out, task % count * z.outputs(), z.outputs());
        });
  }
}
