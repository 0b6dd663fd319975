package org.mh3d.registration;

import java.util.List;
import org.apache.commons.math3.linear.MatrixUtils;
import org.apache.commons.math3.linear.RealMatrix;
import org.apache.commons.math3.linear.SingularValueDecomposition;
import org.mh3d.base.Affine;
import org.mh3d.base.Axis;
import org.mh3d.base.Vec3;

/** The turn and shift that bring points nearest to their partners, by Kabsch's method. */
final class RigidFit {
  private RigidFit() {}

  static Affine of(List<Vec3> from, List<Vec3> to) {
    Vec3 fromMean = mean(from);
    Vec3 toMean = mean(to);
    RealMatrix spread = MatrixUtils.createRealMatrix(3, 3);
    for (int i = 0; i < from.size(); i++) {
      Vec3 source = from.get(i).minus(fromMean);
      Vec3 target = to.get(i).minus(toMean);
      for (Axis row : Axis.ALL) {
        for (Axis column : Axis.ALL) {
          spread.addToEntry(row.index(), column.index(), target.get(row) * source.get(column));
        }
      }
    }
    SingularValueDecomposition parts = new SingularValueDecomposition(spread);
    Affine turn = frame(parts.getU()).after(frame(parts.getV()).inverse());
    return new Affine(turn.x(), turn.y(), turn.z(), toMean.minus(turn.turn(fromMean)));
  }

  /** The two strongest directions, and the third that makes them right-handed. */
  private static Affine frame(RealMatrix directions) {
    Vec3 first = Vec3.of(axis -> directions.getEntry(axis.index(), 0));
    Vec3 second = Vec3.of(axis -> directions.getEntry(axis.index(), 1));
    return new Affine(first, second, first.cross(second), Vec3.ZERO);
  }

  private static Vec3 mean(List<Vec3> points) {
    return points.stream().reduce(Vec3.ZERO, Vec3::plus).times(1.0 / points.size());
  }
}
