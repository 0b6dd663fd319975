package org.mh3d.reconstruction.turning;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.SplittableRandom;
import java.util.function.Supplier;
import java.util.stream.IntStream;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import org.mh3d.base.Axis;
import org.mh3d.base.Grid;
import org.mh3d.base.GridAxis;
import org.mh3d.base.Planes;
import org.mh3d.operator.Operators;

class ColumnSumsTest {
  /** A length of 1 has a loop of its own. */
  @Property(tries = 40, seed = "1")
  void itIsThePlainSumOfColumnsOfAnyLength(@ForAll long seed) {
    SplittableRandom random = new SplittableRandom(seed);
    Axis along = Axis.ALL.get(random.nextInt(3));
    int length = random.nextInt(1, 3);
    Supplier<Columns> columns =
        () ->
            new Columns(
                Grid.of(axis -> new GridAxis(0, 1, axis == along ? length : random.nextInt(2, 12)))
                    .shape(),
                along);
    Columns from = columns.get();
    Columns to = columns.get();
    int[][] targets = new int[from.count()][];
    float[][] weights = new float[from.count()][3];
    Planes in = Operators.random(from.shape(), seed);
    float[][] sums = new float[to.count()][length];
    float[] values = new float[length];
    for (int column = 0; column < targets.length; column++) {
      targets[column] = random.ints(3, 0, to.count()).toArray();
      from.read(in, column, values);
      for (int i = 0; i < 3 * length; i++) {
        weights[column][i / length] = (i / length - 1.5f) * (column + 1);
        sums[targets[column][i / length]][i % length] +=
            weights[column][i / length] * values[i % length];
      }
    }
    Planes expected = Planes.zeros(to.shape());
    IntStream.range(0, to.count()).forEach(column -> to.write(sums[column], column, expected));
    ColumnSums operator = new ColumnSums(from, to, targets, weights);
    assertThat(Operators.relativeError(operator.forward(in), expected)).isLessThan(1e-5);
    Operators.assertAdjoint(operator, seed);
  }
}
