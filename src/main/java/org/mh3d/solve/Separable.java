package org.mh3d.solve;

import java.util.function.Function;
import org.jspecify.annotations.Nullable;
import org.mh3d.base.Axis;
import org.mh3d.base.Lattice;
import org.mh3d.base.Parallel;
import org.mh3d.base.Planes;
import org.mh3d.base.Shape;

/** One matrix along each axis, applied to each of several stacked images. */
public final class Separable implements LinearOperator {
  private final AxisMap x;
  private final AxisMap y;
  private final AxisMap z;
  private final int count;
  private final SeparablePass forward;
  private @Nullable SeparablePass adjoint;

  public Separable(AxisMap x, AxisMap y, AxisMap z, int count) {
    this.x = x;
    this.y = y;
    this.z = z;
    this.count = count;
    forward = new SeparablePass(x, y, z, count);
  }

  /** From each axis's matrix, {@code [output][input]}. */
  public static Separable of(Function<Axis, double[][]> matrix, int count) {
    AxisMap[] maps = new AxisMap[3];
    Parallel.forEach(3, a -> maps[a] = new AxisMap(matrix.apply(Axis.ALL.get(a))));
    return new Separable(maps[0], maps[1], maps[2], count);
  }

  @Override
  public Shape domain() {
    return new Shape(x.inputs(), y.inputs(), count * z.inputs());
  }

  @Override
  public Shape range() {
    return new Shape(x.outputs(), y.outputs(), count * z.outputs());
  }

  @Override
  public void forward(Planes in, Planes out) {
    forward.apply(in.data(), out.data());
  }

  @Override
  public void adjoint(Planes in, Planes out) {
    if (adjoint == null) {
      adjoint = new SeparablePass(x.transposed(), y.transposed(), z.transposed(), count);
    }
    adjoint.apply(in.data(), out.data());
  }

  /** The lattice is that of each stacked image. */
  @Override
  public LinearOperator restrictedTo(Lattice voxels) {
    return new Separable(
        x.ofInputs(voxels.x()), y.ofInputs(voxels.y()), z.ofInputs(voxels.z()), count);
  }
}
