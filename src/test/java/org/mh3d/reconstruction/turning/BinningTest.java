package org.mh3d.reconstruction.turning;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.SplittableRandom;
import java.util.function.DoubleUnaryOperator;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import org.mh3d.base.Axis;
import org.mh3d.base.Grid;
import org.mh3d.base.GridAxis;
import org.mh3d.base.Planes;
import org.mh3d.base.Shape;
import org.mh3d.operator.LinearOperator;
import org.mh3d.operator.Operators;

class BinningTest {
  /** The centred quadratic B-spline. */
  private static double spline(double x) {
    double away = Math.abs(x);
    return away < 0.5 ? 0.75 - away * away : away < 1.5 ? Math.pow(1.5 - away, 2) / 2 : 0;
  }

  /** A single slice has loops of its own. */
  @Property(tries = 60, seed = "1")
  void binsArePlainSumsOfColumnsOfAnyLength(@ForAll long seed, @ForAll boolean sloped) {
    SplittableRandom random = new SplittableRandom(seed);
    Axis along = Axis.ALL.get(random.nextInt(3));
    int length = random.nextBoolean() ? 1 : random.nextInt(2, 10);
    Shape shape =
        Grid.of(axis -> new GridAxis(0, 1, axis == along ? length : random.nextInt(1, 12))).shape();
    Columns columns = new Columns(shape, along);
    double[][] places = {
      random.doubles(columns.count(), -4, 4).toArray(),
      random.doubles(columns.count(), -4, 4).toArray()
    };
    double[][] directions =
        random
            .doubles(3, 0, 7)
            .mapToObj(angle -> new double[] {Math.cos(angle), Math.sin(angle)})
            .toArray(double[][]::new);
    double shift = random.nextDouble(-2, 2);
    Footprints plain = Footprints.of(places, directions, shift, 99);
    Footprints bins = sloped ? plain.sloped(1) : plain;
    LinearOperator operator =
        length == 1 ? new SliceBinning(shape, bins) : new ColumnBinning(columns, bins);
    DoubleUnaryOperator weight =
        sloped ? x -> (spline(x + 1e-6) - spline(x - 1e-6)) / 2e-6 : BinningTest::spline;

    // Columns that were filled must count for nothing once they are empty.
    operator.forward(Operators.random(shape, seed + 1));
    Planes in = Operators.random(shape, seed);
    Planes expected = Planes.zeros(operator.range());
    for (int voxel = 0; voxel < shape.voxels(); voxel++) {
      int column = 0;
      for (Axis axis : along.others()) {
        column += shape.index(voxel, axis) * columns.stride(axis);
      }
      in.add(voxel, column % 3 == 1 ? -in.get(voxel) : 0);
      for (int bin = 0; bin < directions.length * bins.count(); bin++) {
        double[] way = directions[bin / bins.count()];
        double place = places[0][column] * way[0] + places[1][column] * way[1] + shift;
        expected.add(
            bin * length + shape.index(voxel, along),
            in.get(voxel)
                * weight.applyAsDouble(place - (bin % bins.count() - (bins.count() - 1) / 2.0)));
      }
    }

    assertThat(Operators.relativeError(operator.forward(in), expected)).isLessThan(1e-5);
    Operators.assertAdjoint(operator, seed);
    Operators.assertAdjoint(
        new AsColumns(columns, along.others().get(1), along.others().get(0)), seed);
  }
}
