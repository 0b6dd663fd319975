package org.mh3d.operator.separable;

import java.util.Arrays;
import java.util.BitSet;
import org.mh3d.base.Lattice;
import org.mh3d.base.Planes;
import org.mh3d.base.Shape;
import org.mh3d.base.kernel.RowKernels;
import org.mh3d.base.math.Matrices;
import org.mh3d.base.parallel.Parallel;
import org.mh3d.base.parallel.Scratch;
import org.mh3d.operator.LinearOperator;
import org.mh3d.operator.LocalOperator;

/** A matrix along z with few entries in each row, applied to each of several stacked images. */
public final class SparseAcrossPlanes implements LocalOperator {
  private static final Scratch PLANE = new Scratch();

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
  public SparseAcrossPlanes(double[][] entries, Shape plane, int count) {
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
    Parallel.forEach(out.data().length, z -> combine(rows, in.data(), z, out.data()[z]));
  }

  @Override
  public void adjoint(Planes in, Planes out) {
    Parallel.forEach(out.data().length, z -> combine(columns, in.data(), z, out.data()[z]));
  }

  @Override
  public void adjointByPlanes(Planes in, Planes spare, PlaneReader reader) {
    Parallel.forEach(
        spare.data().length,
        z -> {
          float[] made = PLANE.exactly(plane.planeSize());
          combine(columns, in.data(), z, made);
          reader.read(z, made);
        });
  }

  /** Writes plane z of the product with a stack. */
  private void combine(Row[] matrix, float[][] in, int z, float[] out) {
    Row row = matrix[z % matrix.length];
    int first = z / matrix.length * (in.length / count);
    float[][] terms = new float[row.planes.length][];
    for (int j = 0; j < terms.length; j++) {
      terms[j] = in[first + row.planes[j]];
    }
    RowKernels.combine(terms, row.weights, terms.length, out, out.length);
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
    return new SparseAcrossPlanes(
        Arrays.stream(reach(voxels).z())
            .mapToObj(output -> Matrices.picked(entries[output], voxels.z()))
            .toArray(double[][]::new),
        voxels.shape(),
        count);
  }
}
