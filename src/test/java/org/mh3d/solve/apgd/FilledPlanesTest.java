package org.mh3d.solve.apgd;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.SplittableRandom;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import org.mh3d.base.Planes;
import org.mh3d.base.Shape;
import org.mh3d.operator.LinearOperator;
import org.mh3d.operator.Operators;
import org.mh3d.operator.separable.Separable;

class FilledPlanesTest {
  private static final Shape SHAPE = new Shape(4, 3, 40);

  /** One plane stays filled long enough for the others to be shed, and then another fills. */
  @Property(tries = 5, seed = "15")
  void aPlaneThatFillsAfterItWasShedCounts(@ForAll long seed) {
    SplittableRandom random = new SplittableRandom(seed);
    LinearOperator whole =
        Separable.of(
            axis -> {
              SplittableRandom entries = new SplittableRandom(seed + axis.index());
              return new double[][] {entries.doubles(SHAPE.size(axis)).toArray()};
            },
            1);
    FilledPlanes passing = new FilledPlanes(whole);
    Planes found = Planes.zeros(whole.range());
    for (int move = 0; move < 6; move++) {
      int z = random.nextInt(SHAPE.nz());
      Planes image = Planes.zeros(SHAPE);
      image.set(1, 2, z, 1);
      boolean[] filled = new boolean[SHAPE.nz()];
      filled[z] = true;
      Planes expected = whole.forward(image);
      for (int product = 0; product < 100; product++) {
        passing.forward(image, filled, found);
        assertThat(Operators.relativeError(found, expected)).isLessThan(1e-5);
      }
    }
  }
}
