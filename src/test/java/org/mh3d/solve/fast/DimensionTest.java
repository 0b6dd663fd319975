package org.mh3d.solve.fast;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.Map;
import java.util.TreeMap;
import java.util.function.ToDoubleFunction;
import org.junit.jupiter.api.Test;
import org.mh3d.base.Axis;
import org.mh3d.base.Planes;
import org.mh3d.base.Shape;
import org.mh3d.base.Vec3;
import org.mh3d.solve.Blurs;
import org.mh3d.solve.Problem;

/** Which points start a field. A length is three voxels. */
class DimensionTest {
  private static final Shape MESH = new Shape(40, 40, 40);
  private static final Problem PROBLEM = Blurs.problem(Blurs.blur(MESH, 1), Planes.zeros(MESH), 3);

  private static boolean needsField(ToDoubleFunction<Vec3> ironAt, double least) {
    Map<Integer, double[]> held = new TreeMap<>();
    for (int i = 0; i < MESH.voxels(); i++) {
      int voxel = i;
      double iron = ironAt.applyAsDouble(Vec3.of(axis -> MESH.index(voxel, axis)));
      if (iron > 0) {
        held.put(voxel, new double[] {iron, iron});
      }
    }
    return new Dimension(PROBLEM, held).needsField(least);
  }

  @Test
  void aLargeFaintOrganIsJudgedByAllItsIron() {
    // 343 points of 1, two lengths apart. A window holds at most (14.5π)^1.5 / 8 = 38.
    ToDoubleFunction<Vec3> organ =
        at -> Axis.ALL.stream().allMatch(axis -> at.get(axis) % 6 == 0) ? 1 : 0;
    assertThat(needsField(organ, 200)).isTrue();
    assertThat(needsField(organ, 400)).isFalse();
  }

  @Test
  void aSmallBallStartsAFieldBesideABrighterLineThatDoesNot() {
    ToDoubleFunction<Vec3> line = at -> at.y() == 7 && at.z() == 7 ? 50 : 0;
    ToDoubleFunction<Vec3> ball = at -> at.minus(new Vec3(19, 28, 28)).length() < 7 ? 1 : 0;
    assertThat(needsField(line, 10)).isFalse();
    assertThat(needsField(at -> line.applyAsDouble(at) + ball.applyAsDouble(at), 10)).isTrue();
  }
}
