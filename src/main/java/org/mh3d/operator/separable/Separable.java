package org.mh3d.operator.separable;

import java.util.List;
import java.util.function.Function;
import org.mh3d.base.Axis;
import org.mh3d.base.Lattice;
import org.mh3d.base.Planes;
import org.mh3d.base.Shape;
import org.mh3d.operator.LinearOperator;

/** One matrix along each axis, applied to each of several stacked images. */
public final class Separable implements LinearOperator {
  private final AxisMap x;
  private final AxisMap y;
  private final AxisMap z;
  private final int count;
  private final boolean turned;
  private final LinearOperator passes;

  private Separable(Function<Axis, AxisMap> map, int count, boolean turned) {
    AxisMap[] maps = AxisMap.alongEach(map);
    x = maps[0];
    y = maps[1];
    z = maps[2];
    this.count = count;
    this.turned = turned;
    Shape from = new Shape(x.inputs(), y.inputs(), count * z.inputs());
    Shape to = new Shape(x.outputs(), y.outputs(), count * z.outputs());
    if (turned) {
      passes = turning(x, y);
    } else if (from.voxels() < to.voxels()) {
      passes = turning(y, x).after(new PlaneTranspose(from));
    } else {
      passes = new PlaneTranspose(to.turned()).after(turning(x, y));
    }
  }

  /** From each axis's matrix, {@code [output][input]}. */
  public static Separable of(Function<Axis, double[][]> matrix, int count) {
    return new Separable(axis -> new AxisMap(matrix.apply(axis)), count, false);
  }

  /** The same with its result left turned, y along the rows, which saves a pass. */
  public static Separable turned(Function<Axis, double[][]> matrix, int count) {
    return new Separable(axis -> new AxisMap(matrix.apply(axis)), count, true);
  }

  /** What lies between the two passes moves from core to core, so it should be small. */
  private LinearOperator turning(AxisMap alongRows, AxisMap alongColumns) {
    Shape before = new Shape(alongRows.inputs(), alongColumns.inputs(), z.outputs());
    Shape after = new Shape(alongColumns.outputs(), alongRows.outputs(), z.inputs());
    return before.voxels() <= after.voxels()
        ? new WithinPlanes(alongRows, alongColumns, count * z.outputs())
            .after(new AcrossPlanes(z, before, count))
        : new AcrossPlanes(z, after, count)
            .after(new WithinPlanes(alongRows, alongColumns, count * z.inputs()));
  }

  @Override
  public Shape domain() {
    return passes.domain();
  }

  @Override
  public Shape range() {
    return passes.range();
  }

  @Override
  public void forward(Planes in, Planes out) {
    passes.forward(in, out);
  }

  @Override
  public void adjoint(Planes in, Planes out) {
    passes.adjoint(in, out);
  }

  /** The lattice is that of each stacked image. */
  @Override
  public LinearOperator restrictedTo(Lattice voxels) {
    List<AxisMap> whole = List.of(x, y, z);
    return new Separable(
        axis -> whole.get(axis.index()).ofInputs(voxels.along(axis)), count, turned);
  }
}
