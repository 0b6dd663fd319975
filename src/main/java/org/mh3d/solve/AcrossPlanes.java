package org.mh3d.solve;

import org.mh3d.base.Axis;
import org.mh3d.base.Parallel;
import org.mh3d.base.Planes;
import org.mh3d.base.Shape;

/** A matrix along z, applied to each of several stacked images. */
final class AcrossPlanes implements LinearOperator {

  private final AxisMap map;
  private final Shape plane;
  private final int count;

  AcrossPlanes(AxisMap map, Shape plane, int count) {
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
    Strips strips = Strips.of(plane);
    Parallel.forEach(
        strips.count() * count,
        task -> {
          int image = task % count;
          int from = strips.start(task / count);
          int length = strips.start(task / count + 1) - from;
          Bank bank = Bank.of(Axis.Z, z, length);
          copy(in, image * z.inputs(), from, bank.in(), 0, 0, z.inputs(), length);
          z.apply(bank, length);
          copy(bank.out(), 0, 0, out, image * z.outputs(), from, z.outputs(), length);
        });
  }

  private static void copy(
      float[][] from,
      int fromRow,
      int fromPixel,
      float[][] to,
      int toRow,
      int toPixel,
      int rows,
      int length) {
    for (int row = 0; row < rows; row++) {
      System.arraycopy(from[fromRow + row], fromPixel, to[toRow + row], toPixel, length);
    }
  }
}
