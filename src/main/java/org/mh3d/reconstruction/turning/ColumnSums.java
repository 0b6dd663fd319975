package org.mh3d.reconstruction.turning;

import java.util.Arrays;
import org.mh3d.base.Planes;
import org.mh3d.base.Shape;
import org.mh3d.base.kernel.RowKernels;
import org.mh3d.base.parallel.Parallel;
import org.mh3d.operator.LinearOperator;

/** A sparse matrix between the columns of two images. Columns of zeros cost nothing. */
final class ColumnSums implements LinearOperator {

  /** So many neighbouring columns share their cache lines, and stay on one thread. */
  private static final int RUN = 64;

  private final Columns from;
  private final Columns to;
  private final Sparse matrix;
  private final Sparse transposed;

  /** By column of the result, the columns that it sums and their weights. */
  private record Sparse(int[][] sources, float[][] weights) {

    /** Lists the columns of one sum that are not zero, and returns their number. */
    int gather(int column, float[][] in, float[][] rows, float[] factors) {
      int[] own = sources[column];
      int used = 0;
      for (int j = 0; j < own.length; j++) {
        float[] row = in[own[j]];
        if (row.length > 0) {
          rows[used] = row;
          factors[used++] = weights[column][j];
        }
      }
      return used;
    }

    /** One sum of single values. Two partial sums let the additions overlap. */
    float sum(int column, float[] in) {
      int[] own = sources[column];
      float[] factors = weights[column];
      double even = 0;
      double odd = own.length % 2 == 0 ? 0 : factors[own.length - 1] * in[own[own.length - 1]];
      for (int j = 0; j + 1 < own.length; j += 2) {
        even += factors[j] * in[own[j]];
        odd += factors[j + 1] * in[own[j + 1]];
      }
      return (float) (even + odd);
    }

    Sparse transposed(int count) {
      int[] sizes = new int[count];
      for (int[] row : sources) {
        for (int source : row) {
          sizes[source]++;
        }
      }
      Sparse other = new Sparse(new int[count][], new float[count][]);
      Arrays.setAll(other.sources, i -> new int[sizes[i]]);
      Arrays.setAll(other.weights, i -> new float[sizes[i]]);
      for (int row = 0; row < sources.length; row++) {
        for (int j = 0; j < sources[row].length; j++) {
          int source = sources[row][j];
          other.sources[source][--sizes[source]] = row;
          other.weights[source][sizes[source]] = weights[row][j];
        }
      }
      return other;
    }
  }

  /** Takes, by column of the domain, those of the range that it adds to, and their weights. */
  ColumnSums(Columns from, Columns to, int[][] targets, float[][] weights) {
    this.from = from;
    this.to = to;
    transposed = new Sparse(targets, weights);
    matrix = transposed.transposed(to.count());
  }

  @Override
  public Shape domain() {
    return from.shape();
  }

  @Override
  public Shape range() {
    return to.shape();
  }

  @Override
  public void forward(Planes in, Planes out) {
    apply(matrix, from, in, to, out);
  }

  @Override
  public void adjoint(Planes in, Planes out) {
    apply(transposed, to, in, from, out);
  }

  private static void apply(Sparse sparse, Columns from, Planes in, Columns to, Planes out) {
    if (from.length() > 1) {
      apply(sparse, read(from, in), to, out);
      return;
    }
    // In a single slice, a column is one voxel and has its number.
    float[] values = in.flat();
    int plane = out.shape().planeSize();

    Parallel.forEach(
        (to.count() + RUN - 1) / RUN,
        run -> {
          for (int voxel = run * RUN; voxel < Math.min(to.count(), (run + 1) * RUN); voxel++) {
            out.data()[voxel / plane][voxel % plane] = sparse.sum(voxel, values);
          }
        });
  }

  /** A column of zeros has no length. */
  private static float[][] read(Columns columns, Planes image) {
    float[][] all = new float[columns.count()][];
    float[] none = {};
    Parallel.forEach(
        (all.length + RUN - 1) / RUN,
        run -> {
          float[] values = new float[columns.length()];
          for (int column = run * RUN; column < Math.min(all.length, (run + 1) * RUN); column++) {
            all[column] = columns.read(image, column, values) ? values.clone() : none;
          }
        });
    return all;
  }

  private static void apply(Sparse sparse, float[][] in, Columns columns, Planes out) {
    int widest = Arrays.stream(sparse.sources).mapToInt(row -> row.length).max().orElseThrow();
    Parallel.forEach(
        (columns.count() + RUN - 1) / RUN,
        run -> {
          float[] sum = new float[columns.length()];
          float[][] rows = new float[widest][];
          float[] weights = new float[widest];
          for (int column = run * RUN;
              column < Math.min(columns.count(), (run + 1) * RUN);
              column++) {
            int used = sparse.gather(column, in, rows, weights);
            RowKernels.combine(rows, weights, used, sum, sum.length);
            columns.write(sum, column, out);
          }
        });
  }
}
