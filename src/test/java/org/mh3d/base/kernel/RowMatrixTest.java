package org.mh3d.base.kernel;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import java.util.Arrays;
import java.util.SplittableRandom;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.constraints.IntRange;
import org.mh3d.base.Planes;
import org.mh3d.base.Shape;
import org.mh3d.operator.Operators;

class RowMatrixTest {
  @Property(tries = 60, seed = "1")
  void eitherLoopGivesThePlainProduct(
      @ForAll @IntRange(min = 1, max = 14) int inputs,
      @ForAll @IntRange(min = 1, max = 90) int length,
      @ForAll @IntRange(min = 1, max = 8) int outputs,
      @ForAll RowLoop loop,
      @ForAll long seed) {
    SplittableRandom random = new SplittableRandom(seed);
    double[][] entries = new double[outputs][inputs];
    for (double[] row : entries) {
      Arrays.setAll(row, c -> random.nextInt(4) == 0 ? 0 : random.nextGaussian());
    }
    float[][] in = Operators.random(new Shape(length, 1, inputs), seed).data();
    float[][] out = Operators.random(new Shape(length + 1, 1, outputs), seed).data();
    float beyond = out[0][length];
    new RowMatrix(entries, loop).apply(in, out, length);
    for (int r = 0; r < outputs; r++) {
      for (int i = 0; i < length; i++) {
        double sum = 0;
        for (int c = 0; c < inputs; c++) {
          sum += entries[r][c] * in[c][i];
        }
        assertThat((double) out[r][i]).isCloseTo(sum, within(1e-5));
      }
    }
    assertThat(out[0][length]).isEqualTo(beyond);
  }

  @Property(tries = 40, seed = "14")
  void clearingIsThePlainFill(
      @ForAll @IntRange(min = 0, max = 50) int start,
      @ForAll @IntRange(min = 0, max = 9000) int count) {
    float[] row = new float[start + count + 1];
    Arrays.fill(row, 1);
    float[] expected = row.clone();
    Arrays.fill(expected, start, start + count, 0);
    RowKernels.clear(row, start, count);
    assertThat(row).isEqualTo(expected);
  }

  @Property(tries = 60, seed = "12")
  void aCombinationOfRowsIsThePlainSum(
      @ForAll @IntRange(min = 0, max = 13) int count,
      @ForAll @IntRange(min = 1, max = 9000) int length,
      @ForAll long seed) {
    float[][] rows = Operators.random(new Shape(length, 1, 13), seed).data();
    float[] weights = Operators.random(new Shape(13, 1, 1), seed + 1).data()[0];
    float[] out = new float[length + 1];
    Arrays.fill(out, Float.NaN);
    RowKernels.combine(rows, weights, count, out, length);
    double worst = 0;
    for (int i = 0; i < length; i++) {
      double sum = 0;
      for (int j = 0; j < count; j++) {
        sum += weights[j] * rows[j][i];
      }
      worst = Math.max(worst, Math.abs(out[i] - sum));
    }
    assertThat(worst).isLessThan(1e-5);
    assertThat(out[length]).isNaN();
  }

  @Property(tries = 20, seed = "15")
  void eitherLoopAddsASquareProduct(
      @ForAll @IntRange(min = 1, max = 300) int length, @ForAll RowLoop loop, @ForAll long seed) {
    float[][] in = Operators.random(new Shape(length, 1, 3), seed).data();
    Planes before = Operators.random(new Shape(length, 1, 3), seed + 1);
    float[] factors = Operators.random(new Shape(9, 1, 1), seed + 2).data()[0];
    float[][] out = before.copy().data();

    loop.addSquare(out, factors, in, length);

    for (int r = 0; r < 3; r++) {
      for (int i = 0; i < length; i++) {
        double sum = before.get(i, 0, r);
        for (int c = 0; c < 3; c++) {
          sum += factors[3 * r + c] * in[c][i];
        }
        assertThat((double) out[r][i]).isCloseTo(sum, within(1e-5));
      }
    }
  }
}
