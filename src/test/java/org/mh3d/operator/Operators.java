package org.mh3d.operator;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import java.util.SplittableRandom;
import java.util.stream.IntStream;
import org.mh3d.base.Lattice;
import org.mh3d.base.Planes;
import org.mh3d.base.Shape;

/** What every operator's test needs. */
public final class Operators {
  private Operators() {}

  public static Planes random(Shape shape, long seed) {
    SplittableRandom random = new SplittableRandom(seed);
    Planes planes = Planes.zeros(shape);
    for (float[] plane : planes.data()) {
      for (int i = 0; i < plane.length; i++) {
        plane[i] = (float) random.nextGaussian();
      }
    }
    return planes;
  }

  public static double relativeError(Planes found, Planes expected) {
    return found.plus(-1, expected).norm() / expected.norm();
  }

  /** ⟨Ax, y⟩ = ⟨x, Aᵀy⟩. The y leans on Ax, or both sides would be near zero for any Aᵀ. */
  public static void assertAdjoint(LinearOperator operator, long seed) {
    Planes x = random(operator.domain(), seed);
    Planes ax = operator.forward(x);
    Planes noise = random(operator.range(), seed + 1);
    Planes y = ax.plus(ax.norm() / noise.norm(), noise);
    assertThat(x.dot(operator.adjoint(y)))
        .isCloseTo(ax.dot(y), within(2e-5 * ax.norm() * y.norm()));
  }

  /** A restricted operator is the whole one with zeros elsewhere, and has its own adjoint. */
  public static void assertRestricts(LinearOperator operator, long seed) {
    SplittableRandom random = new SplittableRandom(seed);
    Lattice voxels =
        Lattice.of(
            axis ->
                IntStream.range(0, operator.domain().size(axis))
                    .filter(i -> i == 0 || random.nextBoolean())
                    .toArray());
    Planes some = random(voxels.shape(), seed);
    Planes whole = Planes.zeros(operator.domain());
    voxels.place(some, whole);
    LinearOperator restricted = operator.restrictedTo(voxels);
    assertThat(relativeError(restricted.forward(some), operator.forward(whole))).isLessThan(1e-4);
    assertAdjoint(restricted, seed);
  }
}
