package org.mh3d.reconstruction.turning;

import org.mh3d.base.Axis;
import org.mh3d.base.Planes;
import org.mh3d.base.Shape;
import org.mh3d.operator.LinearOperator;

/**
 * Lays rows that come angle by angle as the columns of an image, whose angles run along an axis.
 */
record AsColumns(Columns columns, Axis line, Axis across) implements LinearOperator {
  @Override
  public Shape domain() {
    int angles = columns.shape().size(line);
    return columns.length() > 1
        ? new Shape(columns.length(), 1, columns.count())
        : new Shape(columns.count() / angles, 1, angles);
  }

  @Override
  public Shape range() {
    return columns.shape();
  }

  @Override
  public void forward(Planes in, Planes out) {
    int width = in.shape().nx();
    columns.writeAll(
        out,
        (column, values) -> {
          int at = start(column);
          System.arraycopy(in.data()[at / width], at % width, values, 0, values.length);
        });
  }

  @Override
  public void adjoint(Planes in, Planes out) {
    int width = out.shape().nx();
    columns.readAll(
        in,
        (column, values) -> {
          int at = start(column);
          System.arraycopy(values, 0, out.data()[at / width], at % width, values.length);
        });
  }

  private int start(int column) {
    return (columns.place(column, line) * columns.shape().size(across)
            + columns.place(column, across))
        * columns.length();
  }
}
