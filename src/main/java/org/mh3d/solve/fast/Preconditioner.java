package org.mh3d.solve.fast;

import java.util.Arrays;
import java.util.stream.IntStream;
import org.mh3d.base.Lattice;
import org.mh3d.base.Planes;
import org.mh3d.base.Shape;
import org.mh3d.base.kernel.Elementwise;
import org.mh3d.base.math.Cholesky;
import org.mh3d.base.parallel.Parallel;

/**
 * The inverse of D + 2·Ψ·B·S·Bᵀ·Ψ, which stands for the objective's curvature by the roots Ψ. A few
 * hundred {@link SmoothModes} B are thousands of times stiffer than all else, for which the
 * diagonal D stands. So they are solved for exactly, by Woodbury's identity.
 */
final class Preconditioner {
  /** Where a field is under this share of its mean density, it adds little to the stiff modes. */
  private static final double DIM = 0.02;

  private final Roots roots;
  private final SmoothModes modes;

  /** Each as {@link Roots#rows}: D⁻¹, and D⁻¹·Ψ. */
  private final float[][] inverse;

  private final float[][] eased;

  /** Of (2S)⁻¹ + Bᵀ·Ψ·D⁻¹·Ψ·B. */
  private final Cholesky factor;

  /**
   * What curves the objective on the lattice.
   *
   * @param squaredNorm ‖A‖²
   * @param voxel ‖A·(one voxel)‖²
   * @param smoothness the diagonal of that term, by the iron
   * @param price the diagonal of the field's price by its root, over μ
   */
  record Curvatures(double squaredNorm, double voxel, double smoothness, double mu, Planes price) {}

  /** For the roots as they are now. It overwrites the spare image. */
  Preconditioner(TransferFunction transfer, Roots roots, Curvatures curvatures, Planes spare) {
    this.roots = roots;
    float[][] at = roots.rows();
    int last = at.length - 1;
    Parallel.forEach(last, z -> Elementwise.set(spare.data()[z], at[z], at[z]));
    // The mean over the iron, and not over the voxels.
    double density = spare.dot(spare) / (roots.field().dot(roots.field()) + Double.MIN_NORMAL);
    modes = new SmoothModes(transfer, spare.shape(), roots.strides(), above(DIM * density, spare));
    double rest = modes.rest() * curvatures.squaredNorm + curvatures.smoothness;
    inverse = new float[at.length][];
    Parallel.forEach(
        last,
        z -> {
          // The density holds back faint voxels, whose squares would else grow too fast.
          inverse[z] = spare.data()[z].clone();
          Elementwise.blend(
              inverse[z], (float) rest, (float) curvatures.mu, curvatures.price.data()[z]);
          invert(inverse[z], (float) (rest * density) + Float.MIN_NORMAL);
        });
    inverse[last] = new float[at[last].length];
    for (int first = 0; first < at[last].length; first += Condensation.CELL) {
      float[] cell = Arrays.copyOfRange(at[last], first, first + Condensation.CELL);
      double own =
          2 * (curvatures.voxel + curvatures.smoothness) * Elementwise.dot(cell, cell)
              + curvatures.mu;
      Arrays.fill(inverse[last], first, first + cell.length, (float) (1 / (own + rest * density)));
    }
    eased = new float[at.length][];
    Parallel.forEach(
        at.length,
        z -> {
          eased[z] = new float[at[z].length];
          Elementwise.set(eased[z], inverse[z], at[z]);
        });
    roots.multiply(eased, at, spare);
    double[][] matrix = modes.overlaps(spare);
    for (int i = 0; i < matrix.length; i++) {
      matrix[i][i] += 1 / (2 * curvatures.squaredNorm * modes.strength(i));
    }
    factor = new Cholesky(matrix);
  }

  private static void invert(float[] values, float added) {
    for (int i = 0; i < values.length; i++) {
      values[i] = 1 / (values[i] + added);
    }
  }

  /** The columns, rows and planes in which an image reaches a level. */
  private static Lattice above(double level, Planes image) {
    Shape shape = image.shape();
    boolean[][] reached = {
      new boolean[shape.nx()], new boolean[shape.ny()], new boolean[shape.nz()]
    };
    Parallel.forEach(shape.nz(), z -> mark(image.data()[z], (float) level, z, reached));
    return Lattice.of(
        axis ->
            IntStream.range(0, shape.size(axis)).filter(i -> reached[axis.index()][i]).toArray());
  }

  private static void mark(float[] plane, float level, int z, boolean[][] reached) {
    int width = reached[0].length;
    for (int i = 0; i < plane.length; i++) {
      if (plane[i] >= level) {
        reached[0][i % width] = true;
        reached[1][i / width] = true;
        reached[2][z] = true;
      }
    }
  }

  /** Writes its product with a slope, both as {@link Roots#rows}. It overwrites the spare image. */
  void apply(float[][] slope, float[][] out, Planes spare) {
    int last = slope.length - 1;
    roots.multiply(eased, slope, spare);
    modes.synthesise(factor.solve(modes.analyse(spare)), spare);
    Parallel.forEach(
        last,
        z -> {
          Elementwise.set(out[z], inverse[z], slope[z]);
          Elementwise.add(out[z], -1, eased[z], spare.data()[z], out[z].length);
        });
    for (int i = 0; i < out[last].length; i++) {
      out[last][i] =
          inverse[last][i] * slope[last][i] - eased[last][i] * spare.get(roots.voxels()[i]);
    }
  }
}
