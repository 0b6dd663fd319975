package org.mh3d.solve.fast;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.withinPercentage;

import java.util.function.ToDoubleFunction;
import org.junit.jupiter.api.Test;
import org.mh3d.base.Lattice;
import org.mh3d.base.Planes;
import org.mh3d.base.Shape;
import org.mh3d.base.Vec3;
import org.mh3d.operator.LinearOperator;
import org.mh3d.operator.Operators;
import org.mh3d.solve.Blurs;

/** A draft has drawn a hill beside an organ, too wide to be a point by its shape alone. */
class CondensationTest {
  private static final Shape MESH = new Shape(28, 17, 17);
  private static final LinearOperator MODEL = Blurs.blur(MESH, 1);
  private static final Vec3 TOP = new Vec3(19, 8, 8);
  private static final double LENGTH = 1.5;

  /** The hill falls to half at 1.33 lengths. */
  private static final double DEVIATION = 1.7;

  private static final Planes ORGAN =
      image(at -> 20 * Math.max(0, 1 - at.minus(new Vec3(0, 8, 8)).length() / 12));

  private static Planes image(ToDoubleFunction<Vec3> ironAt) {
    Planes image = Planes.zeros(MESH);
    for (int i = 0; i < MESH.voxels(); i++) {
      int voxel = i;
      image.add(voxel, ironAt.applyAsDouble(Vec3.of(axis -> MESH.index(voxel, axis))));
    }
    return image;
  }

  private static Planes hill(double iron) {
    Planes hill = image(at -> Math.exp(-Math.pow(at.minus(TOP).length() / DEVIATION, 2) / 2));
    return hill.times(iron / hill.sum());
  }

  private static Roots condensed(Planes source) {
    return condensed(ORGAN, source, false);
  }

  private static Roots condensed(Planes organ, Planes source, boolean lone) {
    Planes draft = organ.plus(1, hill(source.sum()));
    Planes data = MODEL.forward(organ.plus(1, source)).plus(1, Operators.random(MESH, 1));
    Planes root = image(at -> Math.sqrt(draft.get((int) at.x(), (int) at.y(), (int) at.z())));
    return new Condensation(
            new Roots(Lattice.all(MESH), Blurs.STEPS, root, new int[0], new float[0]),
            MODEL,
            MODEL.forward(draft).plus(-1, data),
            0,
            Blurs.STEPS.times(1 / LENGTH))
        .points(2.5, lone ? Condensation.Hills.LONE : Condensation.Hills.ALL);
  }

  @Test
  void theHillOfAFaintPointBecomesThatPoint() {
    Roots roots = condensed(image(at -> at.equals(TOP) ? 5 : 0));
    assertThat(roots.voxels()).hasSize(Condensation.CELL);
    assertThat((double) roots.iron().get(19, 8, 8)).isCloseTo(5, withinPercentage(20));
    assertThat(roots.iron().sum()).isCloseTo(ORGAN.sum() + 5, withinPercentage(0.001));
  }

  @Test
  void onlyAHillWithNothingAroundItIsALonePoint() {
    Planes point = image(at -> at.equals(TOP) ? 5 : 0);
    Planes bed = image(at -> 0.01);
    assertThat(condensed(bed, point, false).voxels()).isNotEmpty();
    assertThat(condensed(bed, point, true).voxels()).isEmpty();
    assertThat(condensed(ORGAN, point, true).voxels()).isNotEmpty();
  }

  @Test
  void aHillThatTheDataShowToBeWideStays() {
    assertThat(condensed(hill(100)).voxels()).isEmpty();
  }
}
