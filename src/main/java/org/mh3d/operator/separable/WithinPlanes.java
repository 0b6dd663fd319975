package org.mh3d.operator.separable;

import org.mh3d.base.Planes;
import org.mh3d.base.Shape;
import org.mh3d.base.parallel.Parallel;
import org.mh3d.operator.LinearOperator;

/**
 * A matrix along the columns of each plane and another along its rows. The result is left turned,
 * with rows and columns swapped, since a transposition costs as much as a matrix does.
 */
public final class WithinPlanes implements LinearOperator {
  /**
   * Planes go through together, as many as have this many pixels in all: a third of the L2 cache.
   */
  private static final int GROUP_PIXELS = 100_000;

  private final AxisMap x;
  private final AxisMap y;
  private final int planes;

  public WithinPlanes(AxisMap x, AxisMap y, int planes) {
    this.x = x;
    this.y = y;
    this.planes = planes;
  }

  @Override
  public Shape domain() {
    return new Shape(x.inputs(), y.inputs(), planes);
  }

  @Override
  public Shape range() {
    return new Shape(y.outputs(), x.outputs(), planes);
  }

  @Override
  public void forward(Planes in, Planes out) {
    apply(x, y, in.data(), out.data());
  }

  @Override
  public void adjoint(Planes in, Planes out) {
    apply(y.transposed(), x.transposed(), in.data(), out.data());
  }

  private void apply(AxisMap inner, AxisMap outer, float[][] in, float[][] out) {
    int pixels = Math.max(x.inputs(), x.outputs()) * Math.max(y.inputs(), y.outputs());
    int groups = Parallel.pieces(planes, Math.max(1, GROUP_PIXELS / pixels));
    int width = inner.inputs();
    int height = outer.outputs();
    Parallel.forEach(
        groups,
        group -> {
          int from = Parallel.startOf(group, groups, planes);
          int count = Parallel.startOf(group + 1, groups, planes) - from;
          RowBuffers rows = RowBuffers.of(RowBuffers.Slot.FIRST, outer, count * width);
          RowBuffers columns = RowBuffers.of(RowBuffers.Slot.SECOND, inner, count * height);
          cut(in, from, count, width, rows.in());
          outer.apply(rows, count * width);
          Transposes.turn(rows.out(), height, columns.in(), width, count);
          inner.apply(columns, count * height);
          join(columns.out(), height, out, from, count);
        });
  }

  /** Copies the rows of some planes into separate arrays, with the planes side by side. */
  private static void cut(float[][] planes, int first, int count, int width, float[][] rows) {
    int height = planes[first].length / width;
    for (int p = 0; p < count; p++) {
      for (int row = 0; row < height; row++) {
        System.arraycopy(planes[first + p], row * width, rows[row], p * width, width);
      }
    }
  }

  private static void join(float[][] rows, int width, float[][] planes, int first, int count) {
    int height = planes[first].length / width;
    for (int p = 0; p < count; p++) {
      for (int row = 0; row < height; row++) {
        System.arraycopy(rows[row], p * width, planes[first + p], row * width, width);
      }
    }
  }
}
