package org.mh3d.solve;

import java.util.Arrays;
import java.util.BitSet;
import org.mh3d.base.Lattice;
import org.mh3d.base.Matrices;
import org.mh3d.base.Parallel;
import org.mh3d.base.Planes;
import org.mh3d.base.RowKernels;
import org.mh3d.base.Shape;

/** A matrix along z with few entries in each row, applied to each of several stacked images. */
public final class Banded implements Local {
  private final double[][] entries;
  private final Shape plane;
  private final int count;
  private final Row[] rows;
  private final Row[] columns;

  /** The entries that are not zero. */
  private record Row(int[] planes, float[] weights) {
    static Row of(double[] entries) {
      int[] planes = new int[entries.length];
      float[] weights = new float[entries.length];
      int count = 0;
      for (int z = 0; z < entries.length; z++) {
        if (entries[z] != 0) {
          planes[count] = z;
          weights[count++] = (float) entries[z];
        }
      }
      return new Row(Arrays.copyOf(planes, count), Arrays.copyOf(weights, count));
    }
  }

  /** Takes the matrix as {@code [output][input]}, and any shape with the planes' size. */
  public Banded(double[][] entries, Shape plane, int count) {
    this.entries = entries;
    this.plane = plane;
    this.count = count;
    rows = Arrays.stream(entries).map(Row::of).toArray(Row[]::new);
    columns = Arrays.stream(Matrices.transposed(entries)).map(Row::of).toArray(Row[]::new);
  }

  @Override
  public Shape domain() {
    return new Shape(plane.nx(), plane.ny(), count * columns.length);
  }

  @Override
  public Shape range() {
    return new Shape(plane.nx(), plane.ny(), count * rows.length);
  }

  @Override
  public void forward(Planes in, Planes out) {
    apply(rows, in.data(), out.data());
  }

  @Override
  public void adjoint(Planes in, Planes out) {
    apply(columns, in.data(), out.data());
  }

  private void apply(Row[] matrix, float[][] in, float[][] out) {
    Parallel.forEach(
        out.length,
        z -> {
          Row row = matrix[z % matrix.length];
          int first = z / matrix.length * (in.length / count);
          float[][] terms = new float[row.weights.length][];
          for (int j = 0; j < row.planes.length; j++) {
            terms[j] = in[first + row.planes[j]];
          }
          RowKernels.combine(terms, row.weights, terms.length, out[z], out[z].length);
        });
  }

  @Override
  public Lattice reach(Lattice voxels) {
    BitSet reached = new BitSet();
    for (int z : voxels.z()) {
      for (int output : columns[z].planes) {
        reached.set(output);
      }
    }
    return new Lattice(voxels.x(), voxels.y(), reached.stream().toArray());
  }

  @Override
  public LinearOperator within(Lattice voxels) {
    return new Banded(
        Arrays.stream(reach(voxels).z())
            .mapToObj(output -> Matrices.picked(entries[output], voxels.z()))
            .toArray(double[][]::new),
        voxels.shape(),
        count);
  }
}
