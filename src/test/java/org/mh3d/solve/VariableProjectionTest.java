package org.mh3d.solve;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.Arrays;
import java.util.List;
import java.util.SplittableRandom;
import java.util.stream.IntStream;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import org.mh3d.base.Axis;
import org.mh3d.base.Planes;
import org.mh3d.base.Shape;
import org.mh3d.operator.LinearOperator;
import org.mh3d.operator.Operators;

/** Against Gram and Schmidt's method on the model's own columns. */
class VariableProjectionTest {
  private static final Shape MESH = new Shape(20, 9, 7);
  private static final LinearOperator BLUR = Blurs.blur(MESH, 3);
  private static final Problem PROBLEM = Blurs.problem(BLUR, Planes.zeros(MESH), 1.5);

  private static Planes image(int[] voxels) {
    Planes image = Planes.zeros(MESH);
    Arrays.stream(voxels).forEach(voxel -> image.add(voxel, 1));
    return image;
  }

  @Property(tries = 10, seed = "3")
  void whatIsLeftIsTheResidualOfLeastSquaresOnTheFreeVoxels(@ForAll long seed) {
    int[] free =
        new SplittableRandom(seed).ints(9, 0, (int) MESH.voxels()).distinct().sorted().toArray();
    Planes signal = BLUR.forward(image(free)).plus(0.1, Operators.random(MESH, seed));
    List<Planes> columns =
        Arrays.stream(free).mapToObj(voxel -> BLUR.forward(image(new int[] {voxel}))).toList();

    Planes left = VariableProjection.ofVoxels(PROBLEM, free, () -> {}).remainder(signal, 1e-9, 0);

    assertThat(Operators.relativeError(left, signal.without(columns))).isLessThan(1e-3);
  }

  @Property(tries = 5, seed = "4")
  void aFieldIsFreeOnlyWhereItHoldsIron(@ForAll long seed) {
    int[] full =
        IntStream.range(0, (int) MESH.voxels())
            .filter(voxel -> MESH.index(voxel, Axis.X) < 5)
            .toArray();
    Planes own = BLUR.forward(image(full));
    Planes far =
        BLUR.forward(
            image(new int[] {MESH.voxel(new SplittableRandom(seed).nextInt(14, 20), 4, 3)}));

    Planes left =
        VariableProjection.ofField(PROBLEM, image(full), () -> {})
            .remainder(own.plus(1, far), 1e-9, 0);

    assertThat(left.plus(-1, far).norm()).isLessThan(0.01 * own.norm());
    assertThat(left.dot(far)).isGreaterThan(0.99 * far.dot(far));
  }
}
