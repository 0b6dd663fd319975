package org.mh3d.operator.separable;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.Arrays;
import java.util.List;
import java.util.SplittableRandom;
import java.util.function.Supplier;
import java.util.stream.IntStream;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.constraints.IntRange;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import org.mh3d.base.Axis;
import org.mh3d.base.Lattice;
import org.mh3d.base.Planes;
import org.mh3d.base.Shape;
import org.mh3d.base.math.Matrices;
import org.mh3d.base.parallel.Parallel;
import org.mh3d.operator.Diagonal;
import org.mh3d.operator.LinearOperator;
import org.mh3d.operator.Operators;
import org.mh3d.operator.ZeroPadded;

class SeparableTest {
  /** Random entries; by turns with no symmetry, with even and odd rows, or with such columns. */
  private static double[][] matrix(SplittableRandom random) {
    int rows = random.nextInt(4) == 0 ? 1 : random.nextInt(2, 26);
    int columns = random.nextInt(4) == 0 ? 1 : random.nextInt(2, 26);
    int symmetry = random.nextInt(3);
    double[][] matrix = new double[rows][columns];
    for (double[] row : matrix) {
      double sign = random.nextBoolean() || columns == 1 ? 1 : -1;
      double[] free = random.doubles(columns, -1, 1).toArray();
      Arrays.setAll(row, c -> symmetry == 0 ? free[c] : free[c] + sign * free[columns - 1 - c]);
    }
    return symmetry == 2 ? Matrices.transposed(matrix) : matrix;
  }

  private static Planes along(Axis axis, double[][] matrix, Planes in) {
    Shape from = in.shape();
    int[] sizes = {from.nx(), from.ny(), from.nz()};
    sizes[axis.index()] = matrix.length;
    Planes out = Planes.zeros(new Shape(sizes[0], sizes[1], sizes[2]));
    for (int voxel = 0; voxel < out.shape().voxels(); voxel++) {
      int[] at = {voxel % sizes[0], voxel / sizes[0] % sizes[1], voxel / sizes[0] / sizes[1]};
      int[] source = at.clone();
      double sum = 0;
      for (int c = 0; c < matrix[0].length; c++) {
        source[axis.index()] = c;
        sum += matrix[at[axis.index()]][c] * in.get(source[0], source[1], source[2]);
      }
      out.set(at[0], at[1], at[2], (float) sum);
    }
    return out;
  }

  @Property(tries = 80, seed = "2")
  void itIsOneMatrixAlongEachAxisOfEachImage(
      @ForAll long seed, @ForAll @IntRange(min = 1, max = 3) int count) {
    SplittableRandom random = new SplittableRandom(seed);
    List<double[][]> matrices = List.of(matrix(random), matrix(random), matrix(random));
    Separable separable = Separable.of(axis -> matrices.get(axis.index()), count);
    Planes in = Operators.random(separable.domain(), seed);
    Planes expected =
        Planes.stack(
            IntStream.range(0, count)
                .mapToObj(
                    image ->
                        along(
                            Axis.Z,
                            matrices.get(2),
                            along(
                                Axis.Y,
                                matrices.get(1),
                                along(Axis.X, matrices.get(0), in.part(image, count)))))
                .toList());
    assertThat(Operators.relativeError(separable.forward(in), expected)).isLessThan(1e-5);
    Operators.assertAdjoint(separable, seed);
    Separable to = Separable.turned(axis -> matrices.get(axis.index()), count);
    assertThat(Operators.relativeError(to.forward(in), turned(expected))).isLessThan(1e-5);
    Operators.assertAdjoint(to, seed);
  }

  private static Planes turned(Planes image) {
    Shape shape = image.shape();
    Planes turned = Planes.zeros(shape.turned());
    for (int z = 0; z < shape.nz(); z++) {
      for (int i = 0; i < shape.planeSize(); i++) {
        turned.set(i / shape.nx(), i % shape.nx(), z, image.data()[z][i]);
      }
    }
    return turned;
  }

  @ParameterizedTest
  @ValueSource(ints = {2, 3, 16})
  void largeImagesGiveTheSameNumbersOnAnyThreads(int threads) {

    Separable separable =
        Separable.of(
            axis ->
                IntStream.range(0, 45)
                    .mapToObj(row -> random(row + axis.index(), 70))
                    .toArray(double[][]::new),
            2);
    Planes in = Operators.random(separable.domain(), 1);
    Supplier<float[]> thereAndBack = () -> separable.adjoint(separable.forward(in)).flat();
    assertThat(
            Arrays.mismatch(
                Parallel.withThreads(threads, thereAndBack), Parallel.withThreads(1, thereAndBack)))
        .isEqualTo(-1);
  }

  private static double[] random(long seed, int count) {
    return new SplittableRandom(seed).doubles(count, -1, 1).toArray();
  }

  @Property(tries = 40, seed = "7")
  void aBandedMatrixIsThePlainOneAndLetsRestrictionsThrough(
      @ForAll long seed, @ForAll @IntRange(min = 1, max = 3) int count) {
    SplittableRandom random = new SplittableRandom(seed);
    List<double[][]> matrices = List.of(matrix(random), matrix(random), matrix(random));
    Separable dense = Separable.of(axis -> matrices.get(axis.index()), 1);
    double[][] band = new double[dense.domain().nz()][2 * dense.domain().nz()];
    for (int row = 0; row < band.length; row++) {
      int middle = 2 * row;
      Arrays.setAll(band[row], z -> Math.abs(z - middle) <= 3 ? random.nextDouble(0.5, 1) : 0);
    }
    SparseAcrossPlanes stacked = new SparseAcrossPlanes(band, dense.domain(), count);
    Planes in = Operators.random(stacked.domain(), seed);
    Planes expected =
        Planes.stack(
            IntStream.range(0, count)
                .mapToObj(image -> along(Axis.Z, band, in.part(image, count)))
                .toList());
    assertThat(Operators.relativeError(stacked.forward(in), expected)).isLessThan(1e-5);
    Operators.assertAdjoint(stacked, seed);
    Operators.assertRestricts(dense.after(new SparseAcrossPlanes(band, dense.domain(), 1)), seed);
  }

  @Property(tries = 30, seed = "3")
  void productsWithWeightsHaveAdjointsAndRestrict(@ForAll long seed) {
    SplittableRandom random = new SplittableRandom(seed);
    List<double[][]> matrices = List.of(matrix(random), matrix(random), matrix(random));
    Separable single = Separable.of(axis -> matrices.get(axis.index()), 1);
    Diagonal weights =
        new Diagonal(
            List.of(
                Operators.random(single.domain(), seed + 2),
                Operators.random(single.domain(), seed + 3)));
    LinearOperator product = Separable.of(axis -> matrices.get(axis.index()), 2).after(weights);
    Operators.assertAdjoint(weights, seed);
    Operators.assertAdjoint(product, seed);
    Operators.assertRestricts(single, seed);
    Operators.assertRestricts(product, seed);
    Operators.assertRestricts(
        new ZeroPadded(
            single, Lattice.of(axis -> IntStream.range(0, single.domain().size(axis)).toArray())),
        seed);
  }
}
