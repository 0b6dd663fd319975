package org.mh3d.operator;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import java.util.Arrays;
import java.util.List;
import java.util.SplittableRandom;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import org.mh3d.base.Planes;
import org.mh3d.base.Shape;
import org.mh3d.base.math.Matrices;

class SourceOperatorTest {
  @Property(tries = 10, seed = "4")
  void overlapsAreTheAdjointAndTheImagesIronGivesItsSignal(@ForAll long seed) {
    Shape shape = new Shape(5, 4, 3);
    LinearOperator model = new Diagonal(List.of(Operators.random(shape, seed)));
    SplittableRandom random = new SplittableRandom(seed);
    List<int[]> sources = List.of(new int[] {1, 2, 7}, new int[] {41, 58});
    Planes image = Planes.zeros(shape);
    sources.forEach(
        source ->
            Arrays.stream(source).forEach(voxel -> image.add(voxel, 1 + random.nextDouble())));
    SourceOperator columns = SourceOperator.of(model, sources, image);
    Planes signal = Operators.random(model.range(), seed + 1);
    double[] amounts = random.doubles(2, -1, 1).toArray();
    assertThat(Matrices.dot(amounts, columns.overlaps(signal), 2))
        .isCloseTo(columns.forward(amounts).dot(signal), within(1e-5));
    assertThat(Operators.relativeError(columns.forward(columns.irons()), model.forward(image)))
        .isLessThan(1e-6);
  }
}
